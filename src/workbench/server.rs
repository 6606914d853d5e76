//! HTTP on 127.0.0.1. Each call runs on a thread of its own, which a closed tab does not stop.

use std::convert::Infallible;
use std::io::{self, Read};
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Full};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{CONTENT_TYPE, HeaderValue, LINK, LOCATION};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::TokioIo;
use percent_encoding::percent_decode_str;
use tokio::runtime::{self, Handle};
use tokio::time::{sleep, timeout};

use super::api::{self, Call};
use super::assets;
use super::bench::Bench;
use super::gate::{self, Admission, Gate};

/// How soon Ctrl-C is noticed.
const TICK: Duration = Duration::from_millis(100);
const REFUSAL: &str =
    "Open the address that `edidforge workbench` has printed, exactly as it is.\n";

type Reply = Response<Full<Bytes>>;

pub(crate) struct Server {
    listener: TcpListener,
    gate: Arc<Gate>,
    bench: Arc<Bench>,
}

impl Server {
    /// On a port that the system picks.
    pub fn listen(bench: Bench) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        listener.set_nonblocking(true)?;
        let gate = Gate::new(listener.local_addr()?.to_string())?.into();
        Ok(Self { listener, gate, bench: bench.into() })
    }

    pub fn address(&self) -> String {
        self.gate.address()
    }

    /// An address to start a browser with.
    pub fn ticket(&self) -> String {
        self.gate.ticket()
    }

    /// Serves until the bench is interrupted and no write is under way. Gives each bus's last verdict.
    pub fn serve(self) -> io::Result<Vec<String>> {
        let Self { listener, gate, bench } = self;
        let runtime = runtime::Builder::new_current_thread().enable_all().build()?;
        runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(listener)?;
            while !bench.may_end() {
                match timeout(TICK, listener.accept()).await {
                    Ok(Ok((stream, _))) => {
                        let (gate, bench, _) =
                            (gate.clone(), bench.clone(), stream.set_nodelay(true));
                        let service = service_fn(move |request| {
                            respond(gate.clone(), bench.clone(), request)
                        });
                        tokio::spawn(
                            http1::Builder::new().serve_connection(TokioIo::new(stream), service),
                        );
                    }
                    Ok(Err(_)) => sleep(TICK).await,
                    Err(_) => {}
                }
            }
            // The last verdict is still on its way to the page.
            sleep(TICK).await;
            io::Result::Ok(())
        })?;
        runtime.shutdown_background();
        Ok(bench.last_verdicts())
    }
}

async fn respond(
    gate: Arc<Gate>,
    bench: Arc<Bench>,
    request: Request<Incoming>,
) -> Result<Reply, Infallible> {
    let mut reply = match (gate.admit(&request), request.method()) {
        (Admission::Refused, _) => plain(StatusCode::FORBIDDEN, REFUSAL),
        (Admission::Redirect(address), _) => {
            let mut reply = plain(StatusCode::SEE_OTHER, "");
            reply.headers_mut().extend(address.parse().ok().map(|address| (LOCATION, address)));
            reply
        }
        (Admission::Inside(path), &Method::GET) => match assets::find(path) {
            Some((kind, contents)) => {
                let mut reply = of_kind(kind, contents.into());
                let preloads = path.is_empty().then(|| assets::preloads().parse().ok());
                reply.headers_mut().extend(preloads.flatten().map(|links| (LINK, links)));
                reply
            }
            None => plain(StatusCode::NOT_FOUND, "There is no such page.\n"),
        },
        (Admission::Inside(path), &Method::POST) => call(bench, path.to_owned(), request).await,
        (Admission::Inside(_), _) => plain(StatusCode::METHOD_NOT_ALLOWED, ""),
    };
    for (name, value) in gate::HEADERS {
        reply.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    Ok(reply)
}

async fn call(bench: Arc<Bench>, name: String, request: Request<Incoming>) -> Reply {
    let query = request.uri().query().unwrap_or_default();
    let file = percent_decode_str(query).decode_utf8_lossy().into_owned();
    let (len, body) = (request.body().size_hint().lower(), request.into_body());
    let mut body = BodyReader { body, runtime: Handle::current(), rest: Bytes::new() };
    let work = move || api::answer(&bench, &name, Call { file: &file, len, body: &mut body });
    match tokio::task::spawn_blocking(work).await {
        Ok(Ok(json)) => of_kind("application/json", json.to_string().into()),
        Ok(Err(malformed)) => plain(StatusCode::BAD_REQUEST, malformed),
        Err(_) => plain(StatusCode::INTERNAL_SERVER_ERROR, "edidforge has met a fault of its own"),
    }
}

fn of_kind(kind: &'static str, contents: Bytes) -> Reply {
    let mut reply = Response::new(Full::new(contents));
    reply.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(kind));
    reply
}

fn plain(status: StatusCode, text: impl Into<Bytes>) -> Reply {
    let mut reply = of_kind("text/plain; charset=utf-8", text.into());
    *reply.status_mut() = status;
    reply
}

/// A request's body, for a thread that may wait.
struct BodyReader {
    body: Incoming,
    runtime: Handle,
    rest: Bytes,
}

impl Read for BodyReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.rest.is_empty() {
            let Some(frame) = self.runtime.block_on(self.body.frame()) else { return Ok(0) };
            self.rest = frame.map_err(io::Error::other)?.into_data().unwrap_or_default();
        }
        let piece = self.rest.split_to(buffer.len().min(self.rest.len()));
        buffer[..piece.len()].copy_from_slice(&piece);
        Ok(piece.len())
    }
}
