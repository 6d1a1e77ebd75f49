//! The table of baby steps: open addressing, eight bytes a slot, filled by all threads at once.
//!
//! The high half of a key chooses the slot, and its low half is stored beside the index. A match
//! of keys is only a hint, which the caller confirms.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Keys are handled this many at a time, after touching all their slots so that the misses of
/// the cache overlap.
const BURST: usize = 64;

pub(super) struct Table {
    slots: Vec<AtomicU64>,
    /// Whether other threads insert too, which needs a locked instruction.
    shared: bool,
}

impl Table {
    /// A table for up to `entries` entries, fewer than 2³¹.
    pub(super) fn new(entries: usize, shared: bool) -> Self {
        let mut slots = Vec::with_capacity(2 * entries + 1);
        crate::arith::prefer_huge_pages(slots.spare_capacity_mut());
        slots.resize_with(2 * entries + 1, AtomicU64::default);
        Self { slots, shared }
    }

    fn home(&self, key: u64) -> usize {
        (((key >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    fn next(&self, slot: usize) -> usize {
        if slot + 1 == self.slots.len() { 0 } else { slot + 1 }
    }

    fn touch(&self, keys: &[u64]) {
        std::hint::black_box(
            keys.iter().fold(0, |seen, &key| seen ^ self.slots[self.home(key)].load(Relaxed)),
        );
    }

    /// Stores `first + i` under `keys[i]`.
    pub(super) fn insert(&self, keys: &[u64], first: u32) {
        let mut index = u64::from(first);
        for burst in keys.chunks(BURST) {
            self.touch(burst);
            for &key in burst {
                index += 1;
                let (entry, mut slot) = (key << 32 | index, self.home(key));
                loop {
                    let cell = &self.slots[slot];
                    if cell.load(Relaxed) == 0 {
                        if !self.shared {
                            break cell.store(entry, Relaxed);
                        } else if cell.compare_exchange(0, entry, Relaxed, Relaxed).is_ok() {
                            break;
                        }
                    }
                    slot = self.next(slot);
                }
            }
        }
    }

    /// Calls `found(i, index)` for every index stored under `keys[i]`, and for a few others.
    pub(super) fn find(&self, keys: &[u64], mut found: impl FnMut(usize, u32)) {
        for (number, burst) in keys.chunks(BURST).enumerate() {
            self.touch(burst);
            for (offset, &key) in burst.iter().enumerate() {
                let mut slot = self.home(key);
                while let entry @ 1.. = self.slots[slot].load(Relaxed) {
                    if (entry >> 32) as u32 == key as u32 {
                        found(number * BURST + offset, entry as u32 - 1);
                    }
                    slot = self.next(slot);
                }
            }
        }
    }
}
