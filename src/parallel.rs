//! The one way in which work is spread over the cores.
//!
//! Each of rayon's parallel iterators compiles to tens of kilobytes of its own. Here all callers
//! share one, behind a trait object, which takes a sixth off the build of this crate.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

/// Maps the items of an iterator on all cores.
pub trait ParallelMap: Iterator<Item: Send> + Sized {
    /// The results of `work`, in the order of the items. The items are started in that order too.
    fn par_map<R: Send>(self, work: impl Fn(Self::Item) -> R + Sync) -> std::vec::IntoIter<R> {
        let slots: Vec<_> = self.map(|item| Mutex::new((Some(item), None))).collect();
        for_each_index(slots.len(), &|at| {
            let mut slot = slots[at].lock().unwrap_or_else(PoisonError::into_inner);
            slot.1 = slot.0.take().map(&work);
        });
        let results: Vec<R> =
            slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect();
        results.into_iter()
    }
}

impl<I: Iterator<Item: Send>> ParallelMap for I {}

fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.take_while(|&at| at < count).for_each(work);
    };
    if count < 2 {
        // A single contact is parsed without starting any thread.
        return take_turns();
    }
    rayon::scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(count) {
            scope.spawn(|_| take_turns());
        }
        take_turns();
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_also_when_nested() {
        let sums = (0..50_u32).par_map(|end| (0..end).par_map(|term| term).sum::<u32>());
        assert!(sums.eq((0..50).map(|end| (0..end).sum::<u32>())));
    }
}
