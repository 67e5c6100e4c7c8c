//! Whether a growing sequence can still be the least of its class, at a constant cost per group
//! element and layer. What is kept after `d` blocks is in row `d`, so backtracking is free.

use super::Cell;
use super::group::{Group, Images};
use crate::error::Result;
use crate::limits::check_memory;
use crate::support::memory::filled;
use std::cmp::Ordering;
use std::hint::select_unpredictable;

/// In a slab: the image is already larger than the sequence.
const LARGER: u16 = u16::MAX;

pub struct Canonical {
    cell: Cell,
    /// Per upright element: the length of the longest suffix of its image that is a prefix of the
    /// sequence. For the identity, the longest proper one. In a slab, only the whole image counts.
    matched: Vec<u16>,
    /// Bits per block in a packed word, which holds the first blocks in its top bits.
    bits: u32,
    /// The sequence, packed.
    prefixes: Vec<u64>,
    /// Per reversing element: its image of the sequence, packed.
    reversed: Vec<u64>,
    /// The reversing elements that mirror a prefix onto itself, with that prefix's length.
    mirrors: Vec<(u16, u16)>,
    mirror_counts: Vec<u32>,
}

/// A class's period and multiplicity.
pub type Shape = (u32, u64);

/// Compares an element's image of `source` with as much of `sequence`.
#[inline(always)]
fn compare<'a>(
    images: &Images,
    element: usize,
    source: impl Iterator<Item = &'a u8>,
    sequence: &[u8],
) -> Ordering {
    let mut orders = source.zip(sequence).map(|(&block, other)| images.image(element, block).cmp(other));
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

impl Canonical {
    pub fn new(group: &Group, blocks: usize, cell: Cell) -> Result<Self> {
        let rows = cell.layers as usize + 1;
        let reversing = if cell.open { 0 } else { group.reversing.count };
        check_memory("comparing with the group", (rows * (2 * group.upright.count + 12 * reversing)) as f64)?;
        Ok(Self {
            cell,
            matched: filled(0, rows * group.upright.count)?,
            bits: blocks.next_power_of_two().ilog2().next_power_of_two(),
            prefixes: filled(0, rows)?,
            reversed: filled(0, rows * reversing)?,
            mirrors: filled((0, 0), rows * reversing + 1)?,
            mirror_counts: filled(0, rows)?,
        })
    }

    /// No smaller block at `depth` leaves the sequence a prefix of a least rotation.
    #[inline(always)]
    pub fn least_block(&self, group: &Group, sequence: &[u8], depth: usize) -> u8 {
        if self.cell.open { 0 } else { sequence[usize::from(self.matched[depth * group.upright.count])] }
    }

    /// Takes in the last block of `sequence`. False if some image is then smaller.
    #[inline(always)]
    pub fn push(&mut self, group: &Group, sequence: &[u8]) -> bool {
        let (depth, count) = (sequence.len() - 1, group.upright.count);
        let block = sequence[depth];
        let (before, after) = self.matched[depth * count..][..2 * count].split_at_mut(count);
        let rows = group.upright.of(block).iter().zip(&*before).zip(&mut *after);
        let mut smaller = false;
        if self.cell.open {
            for ((&image, &matched), next) in rows {
                smaller |= matched != LARGER && image < block;
                *next = if image == block { matched } else { LARGER };
            }
            return !smaller;
        }
        // The sequence is a prefix of a least rotation, so where the longest match meets a
        // larger block every shorter one does too.
        for ((&image, &matched), next) in rows {
            let expected = sequence[usize::from(matched)];
            smaller |= image < expected;
            *next = select_unpredictable(image == expected, matched + 1, 0);
        }
        if depth == 0 {
            after[0] = 0;
        }
        !(smaller | (group.reversing.count > 0 && self.has_smaller_reversal(&group.reversing, sequence)))
    }

    #[inline(always)]
    fn has_smaller_reversal(&mut self, reversing: &Images, sequence: &[u8]) -> bool {
        let (depth, count, top) = (sequence.len() - 1, reversing.count, u64::BITS - self.bits);
        let block = sequence[depth];
        let placed = (u64::from(block) << top).unbounded_shr(depth as u32 * self.bits);
        let prefix = self.prefixes[depth] | placed;
        self.prefixes[depth + 1] = prefix;
        let (before, after) = self.reversed[depth * count..][..2 * count].split_at_mut(count);
        let (mut smaller, mut tied) = (false, false);
        for ((&image, &word), next) in reversing.of(block).iter().zip(&*before).zip(&mut *after) {
            *next = u64::from(image) << top | word >> self.bits;
            smaller |= *next < prefix;
            tied |= *next == prefix;
        }
        let mut mirrors = self.mirror_counts[depth];
        if tied {
            let packed = sequence.len().min((u64::BITS / self.bits) as usize);
            for element in (0..count).filter(|&element| after[element] == prefix) {
                match compare(reversing, element, sequence.iter().rev().skip(packed), &sequence[packed..]) {
                    Ordering::Less => return true,
                    Ordering::Equal => {
                        self.mirrors[mirrors as usize] = (element as u16, sequence.len() as u16);
                        mirrors += 1;
                    }
                    Ordering::Greater => {}
                }
            }
        }
        self.mirror_counts[depth + 1] = mirrors;
        smaller
    }

    /// The shape of the class, if the whole `sequence` is its least member.
    #[inline(always)]
    pub fn finish(&self, group: &Group, sequence: &[u8]) -> Option<Shape> {
        let layers = sequence.len();
        let matched = &self.matched[layers * group.upright.count..];
        let (period, fixing) = if self.cell.open {
            finish_slab(group, sequence, matched)?
        } else {
            self.finish_ring(group, sequence, matched)?
        };
        let orbit = group.largest_orbit(self.cell);
        Some((period as u32, if fixing == 1 { orbit } else { orbit / fixing as u64 }))
    }

    /// The period, and the number of operations that fix the ring. Only the comparisons that were
    /// still tied at the last layer are left to settle, across the boundary.
    #[inline(always)]
    fn finish_ring(&self, group: &Group, sequence: &[u8], matched: &[u16]) -> Option<(usize, usize)> {
        let layers = sequence.len();
        let period = layers - usize::from(matched[0]);
        if period < layers && !(layers as u32).is_multiple_of(period as u32) {
            return None;
        }
        let (mut smaller, mut mirrored, mut upright) = (false, 0, 1);
        let mirrors = &self.mirrors[..self.mirror_counts[layers] as usize];
        let words = &self.reversed[layers * group.reversing.count..];
        for &(element, length) in mirrors {
            let (element, length) = (usize::from(element), usize::from(length));
            let order = if layers as u32 * self.bits <= u64::BITS {
                let rest = words[element] & !u64::MAX.unbounded_shr((layers - length) as u32 * self.bits);
                rest.cmp(&self.prefixes[layers].unbounded_shl(length as u32 * self.bits))
            } else {
                compare(&group.reversing, element, sequence.iter().rev(), &sequence[length..])
            };
            smaller |= order.is_lt();
            mirrored += usize::from(order.is_eq());
        }
        if smaller {
            return None;
        }
        for (element, &length) in matched.iter().enumerate().skip(1).filter(|pair| *pair.1 > 0) {
            match compare(&group.upright, element, sequence.iter(), &sequence[length.into()..]) {
                Ordering::Less => return None,
                order => upright += usize::from(order.is_eq()),
            }
        }
        Some((period, mirrored + if period == layers { upright } else { upright * (layers / period) }))
    }
}

fn finish_slab(group: &Group, sequence: &[u8], matched: &[u16]) -> Option<(usize, usize)> {
    let mut fixing = matched.iter().filter(|&&matched| matched != LARGER).count();
    for element in 0..group.reversing.count {
        match compare(&group.reversing, element, sequence.iter().rev(), sequence) {
            Ordering::Less => return None,
            order => fixing += usize::from(order.is_eq()),
        }
    }
    let layers = sequence.len();
    let repeats = |&period: &usize| {
        sequence[period] == sequence[0]
            && layers.is_multiple_of(period)
            && sequence.starts_with(&sequence[period..])
    };
    Some(((1..=layers / 2).find(repeats).unwrap_or(layers), fixing))
}
