//! Who may drive the workbench: only its own page.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use hyper::header::{HOST, HeaderName, ORIGIN};
use hyper::{Method, Request};
use subtle::ConstantTimeEq;

use crate::text;

/// On every response.
pub(super) const HEADERS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub(super) enum Admission<'a> {
    /// To this path under the token.
    Inside(&'a str),
    /// To the page, which is there.
    Redirect(String),
    Refused,
}

/// The token leads each path. A cookie would also go to every other port of this host.
pub(super) struct Gate {
    host: String,
    token: String,
    /// Stands for the token once, since any user can see the command that starts the browser.
    ticket: String,
    is_ticket_valid: AtomicBool,
}

fn secret() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(text::hex(&bytes, ""))
}

impl Gate {
    pub fn new(host: String) -> io::Result<Self> {
        Ok(Self { host, token: secret()?, ticket: secret()?, is_ticket_valid: false.into() })
    }

    pub fn address(&self) -> String {
        format!("http://{}/{}/", self.host, self.token)
    }

    /// An address that leads to the page once.
    pub fn ticket(&self) -> String {
        self.is_ticket_valid.store(true, Ordering::SeqCst);
        format!("http://{}/{}", self.host, self.ticket)
    }

    pub fn admit<'a, B>(&self, request: &'a Request<B>) -> Admission<'a> {
        let all = |name: HeaderName| Vec::from_iter(request.headers().get_all(name));
        // Another site can give its own name this address, and a browser leaves Origin out of a GET.
        let is_own = all(HOST) == [&self.host]
            && (all(ORIGIN) == [&format!("http://{}", self.host)]
                || all(ORIGIN).is_empty() && request.method() == Method::GET);
        let path = request.uri().path().strip_prefix('/').unwrap_or_default();
        let (first, rest) = path.split_once('/').map_or((path, None), |(a, b)| (a, Some(b)));
        let is = |secret: &str| is_own && bool::from(first.as_bytes().ct_eq(secret.as_bytes()));
        match rest {
            Some(rest) if is(&self.token) => Admission::Inside(rest),
            None if is(&self.token)
                || is(&self.ticket) && self.is_ticket_valid.swap(false, Ordering::SeqCst) =>
            {
                Admission::Redirect(self.address())
            }
            _ => Admission::Refused,
        }
    }
}
