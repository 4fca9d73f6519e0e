//! Working through jobs on all cores.

use std::sync::Mutex;
use std::thread;

/// More threads would only multiply the memory.
const MOST_THREADS: usize = 8;

/// All that `work` gives for `jobs`, in no particular order.
pub(crate) fn in_parallel<J: Send, T: Send>(
    jobs: Vec<J>,
    work: impl Fn(J) -> Vec<T> + Sync,
) -> Vec<T> {
    let threads = match jobs.len().min(MOST_THREADS) {
        0 | 1 => 1,
        most => thread::available_parallelism().map_or(1, usize::from).min(most),
    };
    let jobs = Mutex::new(jobs.into_iter());
    let next = || jobs.lock().ok()?.next();
    let worker = || std::iter::from_fn(next).flat_map(&work).collect::<Vec<T>>();
    thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let start = |_| thread::Builder::new().spawn_scoped(scope, worker).ok();
        let others: Vec<_> = (1..threads).filter_map(start).collect();
        let mut results = worker();
        for other in others {
            results.extend(other.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause)));
        }
        results
    })
}
