//! How long a piece of work may go on. Everything long asks its budget now and then.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The budget ran out; the same call with a new one goes on from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paused;

/// Ends budgets early, from any thread.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    stop: Stop,
}

impl Budget {
    pub fn new(seconds: f64, stop: Stop) -> Self {
        let span = Duration::try_from_secs_f64(seconds.max(0.0)).ok();
        Self { deadline: span.and_then(|span| Instant::now().checked_add(span)), stop }
    }

    pub fn unlimited() -> Self {
        Self::default()
    }

    pub fn is_spent(&self) -> bool {
        self.stop.is_set() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn check(&self) -> Result<(), Paused> {
        if self.is_spent() { Err(Paused) } else { Ok(()) }
    }
}
