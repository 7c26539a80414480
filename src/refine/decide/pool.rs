//! A rayon pool whose threads have ended once it is dropped, and that a forked process leaves alone.

use std::thread::{Builder, JoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};

pub(crate) struct Pool {
    /// `None` only while it is dropped.
    pool: Option<ThreadPool>,
    threads: Vec<JoinHandle<()>>,
    process: u32,
}

impl Pool {
    /// `None` if the system refuses so many threads.
    pub(crate) fn start(count: usize) -> Option<Self> {
        let mut threads = Vec::new();
        let builder = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|worker| {
            let named = Builder::new().name(format!("paralift-{}", worker.index()));
            threads.push(named.spawn(|| worker.run())?);
            Ok(())
        });
        let pool = builder.build().ok()?;
        Some(Self { pool: Some(pool), threads, process: std::process::id() })
    }

    /// `None` in a forked process, which has none of the threads.
    pub(crate) fn get(&self) -> Option<&ThreadPool> {
        self.pool.as_ref().filter(|_| self.process == std::process::id())
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let is_ours = self.get().is_some();
        let (pool, threads) = (self.pool.take(), std::mem::take(&mut self.threads));
        if !is_ours {
            return std::mem::forget((pool, threads));
        }
        drop(pool);
        threads.into_iter().for_each(|thread| drop(thread.join()));
    }
}
