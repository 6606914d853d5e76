//! A client that has logged in, with the work that moves its bytes.

use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use tokio_postgres::{Client, Error};

/// The fields are dropped in this order, so that the pump can still say goodbye for the client.
pub(super) struct Session {
    pub client: Client,
    pub pump: Pump,
}

/// It owns the socket, and runs only while somebody waits for an answer.
pub(super) struct Pump {
    running: Option<BoxFuture<'static, Result<(), Error>>>,
    ending: Option<Error>,
}

impl Pump {
    pub fn new(connection: impl Future<Output = Result<(), Error>> + Send + 'static) -> Self {
        Self { running: Some(Box::pin(connection)), ending: None }
    }

    /// Moves bytes until `work` is done.
    pub async fn until<T>(
        &mut self,
        work: impl Future<Output = Result<T, Error>>,
    ) -> Result<T, Error> {
        let mut work = pin!(work);
        let result = poll_fn(|context| {
            if let Poll::Ready(result) = work.as_mut().poll(context) {
                return Poll::Ready(result);
            }
            if let Some(Poll::Ready(end)) = self.running.as_mut().map(|it| it.poll_unpin(context)) {
                (self.running, self.ending) = (None, end.err());
            }
            work.as_mut().poll(context)
        })
        .await;
        result.map_err(|error| self.ending.take().filter(|_| error.is_closed()).unwrap_or(error))
    }
}

impl Drop for Pump {
    /// One turn sends the goodbye if the socket has room, which spares the server's log a complaint.
    fn drop(&mut self) {
        let _ = self.running.take().and_then(FutureExt::now_or_never);
    }
}
