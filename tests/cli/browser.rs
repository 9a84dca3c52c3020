//! Chromium, driven through `chromedriver` on loopback. Both are found on PATH.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::*;

const SCREEN: [u32; 2] = [1280, 800];

/// The width between the margins of A4, in pixels.
const PAPER: u32 = 717;

pub const ENTER: &str = "\u{e007}";

pub struct Browser {
    driver: Child,
    session: String,
}

fn agent() -> ureq::Agent {
    ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build().into()
}

fn post(url: &str, body: &Value) -> Value {
    let mut response = agent().post(url).send(body.to_string()).unwrap();
    let text = response.body_mut().read_to_string().unwrap();
    assert!(response.status().is_success(), "{url}: {text}");
    serde_json::from_str::<Value>(&text).unwrap()["value"].take()
}

impl Browser {
    /// Downloads go to `folder`.
    pub fn open(folder: &Folder, url: &str) -> Self {
        let mut driver = Command::new("chromedriver")
            .arg(format!("--port={}", free_port()))
            .stdout(Stdio::piped())
            .spawn()
            .expect("chromedriver");
        let mut lines = BufReader::new(driver.stdout.take().unwrap()).lines().map_while(Result::ok);
        let first = lines.next().unwrap();
        let port = first.rsplit(' ').next().unwrap();
        assert!(lines.any(|line| line.contains("started successfully")));
        std::thread::spawn(move || lines.count());

        let is_root = Command::new("id").arg("-u").output().unwrap().stdout == b"0\n";
        let args: Vec<_> =
            ["--headless", "--disable-background-networking", "--disable-dev-shm-usage"]
                .into_iter()
                .chain(is_root.then_some("--no-sandbox"))
                .collect();
        let options =
            json!({ "args": args, "prefs": { "download.default_directory": folder.path("") } });
        let wanted =
            json!({ "goog:chromeOptions": options, "goog:loggingPrefs": { "browser": "WARNING" } });
        let mut browser = Self { driver, session: format!("http://127.0.0.1:{port}/session") };
        let session = post(&browser.session, &json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser.set_width(SCREEN[0]);
        browser.visit(url);
        browser
    }

    fn call(&self, route: &str, body: Value) -> Value {
        post(&format!("{}/{route}", self.session), &body)
    }

    /// A command of the Chrome DevTools Protocol.
    fn command(&self, command: &str, params: Value) {
        self.call("goog/cdp/execute", json!({ "cmd": command, "params": params }));
    }

    fn set_width(&self, width: u32) {
        let metrics =
            json!({ "width": width, "height": SCREEN[1], "deviceScaleFactor": 1, "mobile": false });
        self.command("Emulation.setDeviceMetricsOverride", metrics);
    }

    /// Looks at the page as it is laid out for print.
    pub fn on_paper<T>(&self, look: impl FnOnce() -> T) -> T {
        let switch = |event: &str, media: &str, width: u32| {
            self.run(&format!("dispatchEvent(new Event('{event}'))"));
            self.command("Emulation.setEmulatedMedia", json!({ "media": media }));
            self.set_width(width);
        };
        switch("beforeprint", "print", PAPER);
        let seen = look();
        switch("afterprint", "", SCREEN[0]);
        seen
    }

    /// What the body of a function returns in the page.
    pub fn run(&self, script: &str) -> Value {
        self.call("execute/sync", json!({ "script": script, "args": [] }))
    }

    pub fn visit(&self, url: &str) {
        self.call("url", json!({ "url": url }));
    }

    pub fn text(&self, selector: &str) -> String {
        let script = "return document.querySelector(arguments[0])?.textContent ?? ''";
        self.call("execute/sync", json!({ "script": script, "args": [selector] }))
            .as_str()
            .unwrap()
            .to_owned()
    }

    pub fn count(&self, selector: &str) -> usize {
        list(&self.call("elements", json!({ "using": "css selector", "value": selector }))).len()
    }

    pub fn await_text(&self, selector: &str, part: &str) {
        eventually(&format!("{part} in {selector}"), || self.text(selector).contains(part));
    }

    /// Focuses an element and presses keys.
    pub fn press(&self, selector: &str, keys: &str) {
        let element = self.call("element", json!({ "using": "css selector", "value": selector }));
        let id = element.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.call(&format!("element/{id}/value"), json!({ "text": keys }));
    }

    /// Types over a field's text.
    pub fn replace(&self, selector: &str, keys: &str) {
        const SELECT_ALL: &str = "\u{e009}a\u{e000}";
        self.press(selector, &format!("{SELECT_ALL}{keys}"));
    }

    /// Clicks the middle of an element with the mouse. A `count` of 2 makes it the second click of a double click.
    pub fn click(&self, selector: &str, count: u8) {
        let script = "const element = document.querySelector(arguments[0]); element.scrollIntoView({ block: 'center' });
            const box = element.getBoundingClientRect(); return [box.x + box.width / 2, box.y + box.height / 2]";
        let place = self.call("execute/sync", json!({ "script": script, "args": [selector] }));
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": place[0], "y": place[1], "button": "left", "clickCount": count });
            self.command("Input.dispatchMouseEvent", event);
        }
    }

    /// The console's warnings and errors since the last call.
    pub fn complaints(&self) -> Value {
        self.call("se/log", json!({ "type": "browser" }))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = agent().delete(&self.session).call();
        let _ = self.driver.kill().and_then(|()| self.driver.wait());
    }
}
