//! A real headless Chromium of the test's own.

use std::process::Command;

use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::runtime::Runtime;

use super::{Running, tool, until};

const FLAGS: &[&str] = &[
    "--headless",
    // It refuses to start as root otherwise, and opens only the test's own pages.
    "--no-sandbox",
    "--disable-dev-shm-usage",
    "--disable-gpu",
    // So that it ends with its driver.
    "--remote-debugging-pipe",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.*",
];

pub struct Browser {
    client: Client,
    runtime: Runtime,
    _driver: Running,
    _home: TempDir,
}

impl Browser {
    pub fn start() -> Self {
        Self::with(json!({"width": 1280, "height": 800, "mobile": false, "touch": false}))
    }

    pub fn phone() -> Self {
        Self::with(json!({"width": 360, "height": 740, "mobile": true}))
    }

    fn with(screen: Value) -> Self {
        let (home, mut command) = (TempDir::with_prefix("shiai-web-").unwrap(), Command::new("sh"));
        // The driver logs to standard output.
        command.args(["-c", "exec \"$0\" --port=0 >&2"]).arg(tool("chromedriver"));
        command.env("HOME", home.path()).env("TMPDIR", home.path());
        // It picks a port that is free for IPv6, and gives up if IPv4 has it in use.
        let driver = until("a driver", || {
            let driver = Running::start(&mut command);
            let said = |text: &str| driver.stderr().contains(text);
            let decided = || said("started successfully") || said("port not available");
            until("the driver's start", || decided().then_some(()));
            said("started successfully").then_some(driver)
        });
        let port = driver.await_log("started successfully on port ");
        let url = format!("http://127.0.0.1:{}", port.trim_end_matches('.'));
        let options = json!({"args": FLAGS, "mobileEmulation": {"deviceMetrics": screen}});
        let mut builder = ClientBuilder::new(HttpConnector::new());
        builder.capabilities([("goog:chromeOptions".into(), options)].into_iter().collect());
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let client = runtime.block_on(builder.connect(&url)).unwrap();
        Self { client, runtime, _driver: driver, _home: home }
    }

    /// Loads it afresh, even if only its fragment is new.
    pub fn open(&self, url: &str) {
        self.runtime.block_on(self.client.goto("about:blank")).unwrap();
        self.runtime.block_on(self.client.goto(url)).unwrap();
    }

    /// Runs the body of a function, which may return a promise.
    pub fn run(&self, script: &str) -> Value {
        self.runtime.block_on(self.client.execute(script, Vec::new())).unwrap()
    }

    /// The text of each element that matches, once all that was asked for has been drawn.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        let found = format!("[...document.querySelectorAll({})]", json!(selector));
        let drawn = "new Promise(requestAnimationFrame)";
        let texts =
            self.run(&format!("return {drawn}.then(() => {found}.map(it => it.textContent))"));
        serde_json::from_value(texts).unwrap()
    }

    /// Waits for a matching element that holds `text`, and returns all of its text.
    pub fn see(&self, selector: &str, text: &str) -> String {
        let holds = |all: &String| all.contains(text);
        until(&format!("{text:?} in {selector}"), || self.texts(selector).into_iter().find(holds))
    }

    /// Clicks the first matching element that holds `text`, with the mouse.
    pub fn click(&self, selector: &str, text: &str) {
        until(&format!("{text:?} in {selector}, to click"), || {
            let place = self.texts(selector).iter().position(|all| all.contains(text))?;
            // It may have been drawn anew meanwhile.
            self.runtime.block_on(async {
                let all = self.client.find_all(Locator::Css(selector)).await.ok()?;
                all.get(place)?.click().await.ok()
            })
        });
    }

    pub fn type_into(&self, selector: &str, keys: &str) {
        self.see(selector, "");
        let element = self.runtime.block_on(self.client.find(Locator::Css(selector))).unwrap();
        self.runtime.block_on(element.send_keys(keys)).unwrap();
    }

    pub fn press(&self, keys: &str) {
        self.type_into("body", keys);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let page = self.client.execute("return document.body.innerText", Vec::new());
            eprintln!("--- the page\n{:?}", self.runtime.block_on(page));
        }
        let _ = self.runtime.block_on(self.client.clone().close());
    }
}
