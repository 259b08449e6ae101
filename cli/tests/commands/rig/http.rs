//! Just enough of an HTTP client.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};

/// `line` is such as `GET /metrics`. Returns the status and the body.
pub fn request(to: SocketAddr, line: &str, token: Option<&str>, body: &str) -> (u16, String) {
    let token = token.map(|token| format!("Authorization: Bearer {token}\r\n")).unwrap_or_default();
    let head = format!("{line} HTTP/1.0\r\nHost: {to}\r\n{token}Content-Length: {}", body.len());
    let (mut stream, mut reply) = (TcpStream::connect(to).unwrap(), String::new());
    stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
    stream.read_to_string(&mut reply).unwrap();
    let (head, body) = reply.split_once("\r\n\r\n").unwrap();
    (head.split(' ').nth(1).unwrap().parse().unwrap(), body.into())
}

pub fn get(from: SocketAddr, path: &str) -> (u16, String) {
    request(from, &format!("GET {path}"), None, "")
}
