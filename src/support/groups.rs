//! Adjacency lists in two flat arrays.

use super::memory::filled;
use crate::error::Result;

/// Items grouped by a small key: group `k` is `items[offsets[k]..offsets[k + 1]]`, in input order.
pub struct Groups<T> {
    pub offsets: Vec<u32>,
    pub items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// Reads `pairs` twice. There must be fewer than 2^32 of them.
    pub fn new(keys: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Result<Self> {
        let mut offsets = filled(0u32, keys + 2)?;
        pairs.clone().for_each(|(key, _)| offsets[key as usize + 2] += 1);
        for key in 1..offsets.len() {
            offsets[key] += offsets[key - 1];
        }
        let mut items = filled(T::default(), offsets[keys + 1] as usize)?;
        pairs.for_each(|(key, item)| {
            let place = &mut offsets[key as usize + 1];
            items[*place as usize] = item;
            *place += 1;
        });
        offsets.pop();
        Ok(Self { offsets, items })
    }
}

impl<T> Groups<T> {
    #[inline(always)]
    pub fn range(&self, key: u32) -> std::ops::Range<usize> {
        let key = key as usize;
        let end = self.offsets[key + 1];
        self.offsets[key] as usize..end as usize
    }

    #[inline(always)]
    pub fn get(&self, key: u32) -> &[T] {
        &self.items[self.range(key)]
    }

    pub fn key_count(&self) -> u32 {
        self.offsets.len() as u32 - 1
    }

    /// Every item with its key.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, &T)> + Clone {
        (0..self.key_count()).flat_map(|key| self.get(key).iter().map(move |item| (key, item)))
    }
}
