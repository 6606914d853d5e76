//! A running workbench, asked as its page would ask, or as anything else might.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command};

use serde_json::{Value, json};

pub struct Workbench {
    pub process: Child,
    pub host: String,
    pub token: String,
}

impl Workbench {
    pub fn start(mut command: Command) -> Self {
        let (mut process, mut address) = (command.spawn().unwrap(), String::new());
        BufReader::new(process.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        let ["http:", "", host, token, "\n"] = address.split('/').collect::<Vec<_>>()[..] else {
            panic!("{address:?} is no address: {:?}", process.wait_with_output());
        };
        Self { process, host: host.into(), token: token.into() }
    }

    /// `head` has `{host}` and `{token}` in it. Gives the status, the headers and the body.
    pub fn exchange(&self, head: &str, body: &[u8]) -> (u16, String, String) {
        let head = head.replace("{host}", &self.host).replace("{token}", &self.token);
        let head = head.replace('\n', "\r\n") + "\r\nConnection: close\r\n\r\n";
        let (mut stream, mut reply) = (TcpStream::connect(&self.host).unwrap(), String::new());
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        stream.read_to_string(&mut reply).unwrap();
        let (headers, body) = reply.split_once("\r\n\r\n").unwrap();
        (headers[9..12].parse().unwrap(), headers.into(), body.into())
    }

    pub fn post(&self, name: &str, body: &[u8]) -> Value {
        let own = "HTTP/1.1\nHost: {host}\nOrigin: http://{host}\nContent-Length:";
        let (status, _, reply) =
            self.exchange(&format!("POST /{{token}}/{name} {own} {}", body.len()), body);
        assert_eq!(status, 200, "{reply}");
        serde_json::from_str(&reply).unwrap()
    }

    pub fn call(&self, name: &str, asked: Value) -> Value {
        self.post(name, asked.to_string().as_bytes())
    }

    /// The way to a 24C02 on the bus that the page starts on.
    pub fn link(&self) -> Value {
        json!({ "bus": self.call("buses", json!(null))["first"], "chip": "24c02", "address": 0x50 })
    }

    /// The preview of an upload.
    pub fn preview(&self, link: &Value, file: &[u8]) -> Value {
        let source = self.post("upload?file", file);
        let work = json!({ "source": source["id"], "repair": "nothing", "steps": [], "chip": link["chip"] });
        let what = json!({ "flash": { "work": work, "crc32": source["crc32"] } });
        self.call("preview", json!({ "link": link, "what": what, "ticked": [] }))
    }

    /// The verdict. A machine that is too busy to keep the bus in sight gets another try.
    pub fn flash(&self, link: &Value, file: &[u8]) -> Value {
        let attempt = |_| self.call("write", self.preview(link, file)["plan"]["id"].clone());
        (0..5).map(attempt).find(|it| !it.to_string().contains("out of sight")).unwrap()
    }
}

impl Drop for Workbench {
    fn drop(&mut self) {
        let _ = (self.process.kill(), self.process.wait());
    }
}
