//! Headless Firefox, driven through Marionette on a loopback port that it chooses itself.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::support::{Scratch, tool};

/// It looks up no host, so that nothing leaves the machine.
const PREFERENCES: &str = r#"
user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
"#;
/// Only a browser that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Firefox {
    process: Child,
    stream: BufReader<TcpStream>,
    calls: u64,
    _profile: Scratch,
}

impl Firefox {
    pub fn start() -> Option<Self> {
        let chosen = std::env::var("FIREFOX").unwrap_or("firefox-esr".into());
        let mut program = tool(&[&chosen, "firefox"], &["--version"])?;
        let profile = Scratch::new();
        profile.file("user.js", PREFERENCES);
        let mut process =
            (program.args(["--headless", "--marionette", "--no-remote", "--profile"]))
                .arg(profile.path(""))
                // The test sizes the page, and reads its errors, from the browser's own scripts.
                .env("MOZ_REMOTE_ALLOW_SYSTEM_ACCESS", "1")
                .env("HOME", profile.path(""))
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
        let started = Instant::now();
        let port: u16 = loop {
            let written = std::fs::read_to_string(profile.path("MarionetteActivePort"));
            match written.ok().and_then(|text| text.trim().parse().ok()) {
                Some(port) => break port,
                None if started.elapsed() < PATIENCE => {
                    std::thread::sleep(Duration::from_millis(50))
                }
                None => panic!("Firefox does not start: {:?}", process.kill().and(process.wait())),
            }
        };
        let stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_nodelay(true).unwrap();
        let mut browser =
            Self { process, stream: BufReader::new(stream), calls: 0, _profile: profile };
        browser.receive();
        browser.call("WebDriver:NewSession", json!({}));
        Some(browser)
    }

    /// A message is its length, a colon and JSON.
    fn receive(&mut self) -> Value {
        let mut length = Vec::new();
        self.stream.read_until(b':', &mut length).unwrap();
        let length = String::from_utf8(length).unwrap();
        let mut message = vec![0; length.trim_end_matches(':').parse().unwrap()];
        self.stream.read_exact(&mut message).unwrap();
        serde_json::from_slice(&message).unwrap()
    }

    fn call(&mut self, command: &str, params: Value) -> Value {
        self.calls += 1;
        let request = json!([0, self.calls, command, params]).to_string();
        self.stream.get_mut().write_all(format!("{}:{request}", request.len()).as_bytes()).unwrap();
        let mut answer = self.receive();
        assert!(answer[2].is_null(), "{command} {params}: {}", answer[2]);
        answer[3]["value"].take()
    }

    /// Runs the body of a function in the browser's own window.
    fn privileged(&mut self, script: &str) -> Value {
        self.call("Marionette:SetContext", json!({ "value": "chrome" }));
        let value = self.call("WebDriver:ExecuteScript", json!({ "script": script, "args": [] }));
        self.call("Marionette:SetContext", json!({ "value": "content" }));
        value
    }

    fn perform(&mut self, device: &str, actions: Value) {
        let source = json!({ "type": device, "id": device, "actions": actions });
        self.call("WebDriver:PerformActions", json!({ "actions": [source] }));
    }
}

impl Browser for Firefox {
    fn name(&self) -> &'static str {
        "firefox"
    }

    fn open(&mut self, path: &str) {
        self.call("WebDriver:Navigate", json!({ "url": format!("file://{path}") }));
        assert_eq!(self.eval("performance.getEntriesByType('resource').length"), 0);
        self.assert_no_errors();
    }

    fn eval(&mut self, script: &str) -> Value {
        // The page's policy forbids `eval`, so a block is made to return its last statement.
        let body = match script.strip_prefix('{').and_then(|block| block.strip_suffix('}')) {
            Some(block) => {
                block.rsplit_once(';').map(|(head, last)| format!("{head}; return ({last})"))
            }
            None => None,
        };
        let body = body.unwrap_or_else(|| format!("return {script}"));
        self.call("WebDriver:ExecuteScript", json!({ "script": body, "args": [] }))
    }

    fn click_at(&mut self, x: f64, y: f64) {
        let to = json!({ "type": "pointerMove", "x": x as i64, "y": y as i64, "duration": 0 });
        let [down, up] =
            ["pointerDown", "pointerUp"].map(|phase| json!({ "type": phase, "button": 0 }));
        self.perform("pointer", json!([to, down, up]));
    }

    fn press(&mut self, key: &str) {
        let code = match key {
            "End" => "\u{e010}",
            "Home" => "\u{e011}",
            "ArrowLeft" => "\u{e012}",
            "ArrowRight" => "\u{e014}",
            _ => panic!("WebDriver's code for {key} is not listed here"),
        };
        self.perform(
            "key",
            json!(["keyDown", "keyUp"].map(|phase| json!({ "type": phase, "value": code }))),
        );
    }

    /// A window has a least width, so it is the page's frame that gets the size.
    fn resize(&mut self, width: u32, height: u32) {
        self.call(
            "WebDriver:SetWindowRect",
            json!({ "width": width + 200, "height": height + 200 }),
        );
        self.privileged(&format!(
            "const style = gBrowser.selectedBrowser.style;
             style.minWidth = style.maxWidth = '{width}px';
             style.minHeight = style.maxHeight = '{height}px';"
        ));
        let started = Instant::now();
        while self.eval("[innerWidth, innerHeight]") != json!([width, height]) {
            assert!(started.elapsed() < PATIENCE, "Firefox keeps its size");
        }
    }

    fn screenshot(&mut self) -> String {
        self.call("WebDriver:TakeScreenshot", json!({ "full": false })).as_str().unwrap().to_owned()
    }

    fn assert_no_errors(&mut self) {
        let errors = self.privileged(
            "return Services.console.getMessageArray()
                .filter(m => m instanceof Ci.nsIScriptError && m.sourceName.startsWith('file:'))
                .filter(m => !(m.flags & m.warningFlag)).map(m => m.message)",
        );
        assert_eq!(errors, json!([]));
    }
}

impl Drop for Firefox {
    /// Its other processes end when this one does.
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
