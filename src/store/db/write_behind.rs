//! Lends a transaction's connection to a thread, which writes one batch of rows while the next is
//! validated. Statements stay in order, because any other use waits for the queued writes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::sync::mpsc::{Receiver, SyncSender};
use std::thread;
use std::thread::JoinHandle;

use diesel::r2d2::PooledConnection;

use super::backend::{Connection, Location};
use super::error::{Error, Result};

/// Enough writes for a batch or two. It is small because each one holds its rows in memory.
const MOST_WAITING: usize = 8;

type Pooled = PooledConnection<Location>;
type Write = Box<dyn FnOnce(&mut Connection) -> Result<()> + Send>;

pub struct WriteBehind {
    /// `None` while the writer thread has the connection.
    conn: Option<Pooled>,
    writer: Option<Writer>,
    failure: Option<Error>,
}

struct Writer {
    queue: SyncSender<Write>,
    thread: JoinHandle<(Pooled, Result<()>)>,
}

impl WriteBehind {
    pub fn new(conn: Pooled) -> Self {
        Self { conn: Some(conn), writer: None, failure: None }
    }

    /// Returns the connection once every queued write has finished.
    #[expect(clippy::expect_used, reason = "the writer catches panics")]
    pub fn get(&mut self) -> &mut Connection {
        if let Some(Writer { queue, thread }) = self.writer.take() {
            drop(queue);
            let (conn, outcome) = thread.join().expect("the writer catches panics");
            (self.conn, self.failure) = (Some(conn), outcome.err());
        }
        self.conn.as_mut().expect("only the writer borrows it")
    }

    /// Waits for the queued writes. If it returns an error, the transaction must not be committed.
    pub fn wait(&mut self) -> Result<()> {
        self.get();
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Queues a write. An error returned here may come from an earlier write.
    pub fn queue(&mut self, write: Write) -> Result<()> {
        let writer = match self.writer.take() {
            Some(writer) => writer,
            None => self.wait().and_then(|()| self.lend())?,
        };
        match self.writer.insert(writer).queue.send(write) {
            Ok(()) => Ok(()),
            Err(_) => self.wait(),
        }
    }

    /// Starts the writer thread and only then sends it the connection, so that a failed spawn
    /// cannot lose the connection.
    #[expect(clippy::expect_used, reason = "the connection is handed over exactly once")]
    fn lend(&mut self) -> Result<Writer> {
        let (queue, writes) = mpsc::sync_channel(MOST_WAITING);
        let (lender, borrower) = mpsc::channel();
        let thread = thread::Builder::new()
            .spawn(move || {
                let mut conn: Pooled = borrower.recv().expect("it is sent at once");
                let outcome = write_all(&mut conn, writes);
                (conn, outcome)
            })
            .map_err(|cause| Error(format!("cannot start a thread to write: {cause}")))?;
        let conn = self.conn.take().expect("only the writer borrows it");
        lender.send(conn).expect("the writer waits for it");
        Ok(Writer { queue, thread })
    }
}

/// Stops at the first error. Both databases then either reject later statements or keep them inside
/// the transaction, so none is committed by itself.
fn write_all(conn: &mut Connection, writes: Receiver<Write>) -> Result<()> {
    writes.into_iter().try_for_each(|write| {
        catch_unwind(AssertUnwindSafe(|| write(conn)))
            .unwrap_or_else(|_| Err(Error("a write broke off".into())))
    })
}
