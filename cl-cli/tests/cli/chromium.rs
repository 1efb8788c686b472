//! Headless Chromium, driven through its DevTools pipe. It opens no port and needs no network.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::support::{Scratch, tool};

const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run \
    --disable-background-networking --disable-component-update --disable-sync \
    --disable-dev-shm-usage --hide-scrollbars";
/// Only a browser that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Chromium {
    process: Child,
    messages: Receiver<Value>,
    tab: Option<Value>,
    calls: u64,
    /// Every event so far, oldest first.
    events: Vec<Value>,
    _profile: Scratch,
}

impl Chromium {
    pub fn start() -> Option<Self> {
        let chosen = std::env::var("CHROMIUM").unwrap_or("chromium".into());
        let program = tool(&[&chosen, "chromium-browser", "google-chrome"], &["--version"])?;
        let profile = Scratch::new();
        // It reads descriptor 3 and writes 4. As root, and only then, it cannot have its sandbox.
        let launch = r#"[ "$(id -u)" = 0 ] && set -- "$@" --no-sandbox
            exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#;
        let mut process = (Command::new("sh").args(["-c", launch]).arg(program.get_program()))
            .args(FLAGS.split_whitespace())
            .args([format!("--user-data-dir={}", profile.path("")), "about:blank".into()])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let pipe = process.stdout.take().unwrap();
        std::thread::spawn(move || forward(pipe, &sender));
        let mut browser =
            Self { process, messages, tab: None, calls: 0, events: vec![], _profile: profile };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attach = json!({ "targetId": tab["targetId"], "flatten": true });
        browser.tab = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut request = json!({ "id": self.calls, "method": method, "params": params });
        if let Some(tab) = &self.tab {
            request["sessionId"] = tab.clone();
        }
        let pipe = self.process.stdin.as_mut().unwrap();
        pipe.write_all(format!("{request}\0").as_bytes()).unwrap();
        loop {
            let mut message = self.messages.recv_timeout(PATIENCE).expect("Chromium answers");
            if message["id"] == self.calls {
                assert!(message.get("error").is_none(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    fn count(&self, method: &str) -> usize {
        self.events.iter().filter(|event| event["method"] == method).count()
    }
}

impl Browser for Chromium {
    fn name(&self) -> &'static str {
        "chromium"
    }

    fn open(&mut self, path: &str) {
        let url = format!("file://{path}");
        self.events.clear();
        self.call("Page.navigate", json!({ "url": url }));
        while self.eval("document.readyState + location.href") != format!("complete{url}") {
            assert!(self.calls < 100_000, "{url} does not load");
        }
        assert_eq!(self.count("Network.requestWillBeSent"), 1, "{:#?}", self.events);
        self.assert_no_errors();
    }

    fn assert_no_errors(&mut self) {
        let errors = self.count("Runtime.exceptionThrown") + self.count("Log.entryAdded");
        assert_eq!(errors, 0, "{:#?}", self.events);
    }

    fn eval(&mut self, script: &str) -> Value {
        let mut answer =
            self.call("Runtime.evaluate", json!({ "expression": script, "returnByValue": true }));
        assert!(answer.get("exceptionDetails").is_none(), "{script}: {answer}");
        answer["result"]["value"].take()
    }

    fn click_at(&mut self, x: f64, y: f64) {
        for phase in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": phase, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    fn press(&mut self, key: &str) {
        for phase in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({ "type": phase, "key": key, "code": key }));
        }
    }

    fn resize(&mut self, width: u32, height: u32) {
        let screen =
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        self.call("Emulation.setDeviceMetricsOverride", screen);
    }

    fn screenshot(&mut self) -> String {
        self.call("Page.captureScreenshot", json!({}))["data"].as_str().unwrap().to_owned()
    }
}

impl Drop for Chromium {
    /// It quits, with all its processes, when its pipe closes.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn forward(pipe: ChildStdout, sender: &Sender<Value>) {
    for message in BufReader::new(pipe).split(0).map_while(Result::ok) {
        let _ = sender.send(serde_json::from_slice(&message).unwrap());
    }
}
