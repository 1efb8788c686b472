//! What the tests of the page ask of a browser, whichever it is.

use serde_json::{Value, json};

use crate::support::{Scratch, cl_verify};

pub trait Browser {
    fn name(&self) -> &'static str;

    /// Opens a file, and checks that it loaded without an error or a request for anything else.
    fn open(&mut self, path: &str);

    /// The value of a JavaScript expression or block.
    fn eval(&mut self, script: &str) -> Value;

    fn click_at(&mut self, x: f64, y: f64);

    /// Presses and releases a key, by its name in the DOM.
    fn press(&mut self, key: &str);

    /// Sets the size of what the page sees as its window.
    fn resize(&mut self, width: u32, height: u32);

    /// A PNG, in Base64.
    fn screenshot(&mut self) -> String;

    fn assert_no_errors(&mut self);
}

impl dyn Browser + '_ {
    /// Opens the page of `cl-verify check` with these arguments.
    pub fn check(&mut self, args: &[&str]) {
        let scratch = Scratch::new();
        cl_verify(&[&["check", "--html", &scratch.path("page.html")], args].concat());
        self.open(&scratch.path("page.html"));
    }

    /// The text of each visible element that the selector matches.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        let visible = "filter(e => e.checkVisibility({visibilityProperty: true}))";
        serde_json::from_value(self.eval(&format!("{all}.{visible}.map(e => e.textContent)")))
            .unwrap()
    }

    /// Clicks with the mouse, so that an element that is covered or hidden gets no click.
    pub fn click(&mut self, selector: &str) {
        let at = self.eval(&format!(
            "{{ const e = document.querySelector({}); e.scrollIntoView({{block: 'nearest'}});
                const r = e.getBoundingClientRect(); [r.x + r.width / 2, r.y + r.height / 2] }}",
            json!(selector)
        ));
        self.click_at(at[0].as_f64().unwrap(), at[1].as_f64().unwrap());
    }
}
