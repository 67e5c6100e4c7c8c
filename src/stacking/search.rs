//! The depth-first search over prefixes, in lexicographic order. Its memory is a row per layer.

use super::Stacking;
use super::canonical::Canonical;
use super::energy::{DEAD, Energy};
use super::guide::{Guides, Place};
use super::model::Model;
use super::shard::Shard;
use crate::error::{Result, ensure};
use crate::support::memory::{collected, copied, filled};

pub struct Class {
    pub stacking: Stacking,
    pub energy: Energy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Fresh,
    Resumed,
    AtClass,
    Done,
}

pub struct Search {
    pub model: Model,
    guides: Guides,
    canonical: Canonical,
    /// Row `d` of each is what the first `d` blocks lead to.
    places: Vec<Place>,
    /// The constraints' sums, where the guides are not exact.
    sums: Vec<i64>,
    sequence: Vec<u8>,
    /// The next thing to try is `candidate` after `depth` blocks.
    depth: usize,
    candidate: usize,
    phase: Phase,
    shard: Option<Shard>,
    has_cut_off: bool,
    /// A ring of few blocks under a small group, with one exact guide: the usual case, which has
    /// its own loop.
    is_plain: bool,
    /// For that loop, so that it passes over forbidden blocks without a branch on each.
    allowed_blocks: Vec<u64>,
    /// Higher energies are cut off.
    pub ceiling: Energy,
    /// No class that was cut off has a lower energy than this.
    pub least_cut: Energy,
    /// The search ends early once it has backtracked this often.
    pub patience: u64,
}

impl Search {
    pub fn new(model: Model, cut_off: Option<Energy>) -> Result<Self> {
        let (layers, guides) = (model.layers(), Guides::new(&model, cut_off.is_some())?);
        let canonical = Canonical::new(&model.group, model.blocks(), model.cell)?;
        let is_plain = canonical.is_narrow() && guides.exact && guides.list.len() == 1 && model.blocks() < 64;
        let mut search = Self {
            is_plain,
            allowed_blocks: if is_plain { guides.list[0].automaton().allowed_blocks()? } else { Vec::new() },
            canonical,
            places: filled(Place::default(), (layers + 1) * guides.list.len())?,
            sums: filled(0, if guides.exact { 0 } else { (layers + 1) * model.bounds.len() })?,
            sequence: filled(0, layers)?,
            depth: 0,
            candidate: 0,
            phase: Phase::Fresh,
            shard: None,
            has_cut_off: cut_off.is_some(),
            ceiling: 0,
            least_cut: DEAD,
            patience: u64::MAX,
            guides,
            model,
        };
        search.restart(cut_off.unwrap_or(DEAD - 1));
        Ok(search)
    }

    pub fn restart(&mut self, ceiling: Energy) {
        // With no energies every class has 0, and no guide would notice a cut-off below that.
        let hopeless = self.model.energies.is_none() && ceiling < 0;
        (self.depth, self.candidate) = (0, if hopeless { self.model.blocks() } else { 0 });
        (self.ceiling, self.least_cut, self.phase) = (ceiling, if hopeless { 0 } else { DEAD }, Phase::Fresh);
    }

    pub fn blocks(&self) -> &[u8] {
        &self.sequence
    }

    /// Puts `block` at `depth`. False if no class of this enumeration begins so.
    #[inline(always)]
    fn push<const PLAIN: bool>(&mut self, depth: usize, block: usize) -> bool {
        let count = if PLAIN { 1 } else { self.guides.list.len() };
        let (before, after) = self.places[depth * count..(depth + 2) * count].split_at_mut(count);
        for ((guide, from), to) in self.guides.list[..count].iter().zip(&*before).zip(after) {
            let bound = guide.step(from, block, to);
            if bound > self.ceiling {
                self.least_cut = self.least_cut.min(bound);
                return false;
            }
        }
        self.sequence[depth] = block as u8;
        let prefix = &self.sequence[..=depth];
        self.canonical.push::<PLAIN>(&self.model.group, prefix)
            && self.shard.is_none_or(|shard| shard.depth != prefix.len() || shard.owns(prefix))
            && (PLAIN || self.sums.is_empty() || self.push_sums(depth, block))
            && (PLAIN || self.push_anchored(depth))
    }

    #[inline(always)]
    fn push_anchored(&mut self, depth: usize) -> bool {
        let Some(anchored) = &mut self.guides.anchored else { return true };
        let bound = anchored.push(&self.sequence[..=depth], self.ceiling, &mut self.patience);
        if bound > self.ceiling {
            self.least_cut = self.least_cut.min(bound);
        }
        bound <= self.ceiling
    }

    fn push_sums(&mut self, depth: usize, block: usize) -> bool {
        let (count, remaining) = (self.model.bounds.len(), self.model.layers() - depth - 1);
        let (before, after) = self.sums[depth * count..].split_at_mut(count);
        self.model.bounds.iter().zip(&*before).zip(after).all(|((bound, sum), next)| {
            *next = sum + bound.weights[block];
            bound.is_possible(*next, remaining)
        })
    }

    /// The class of the whole sequence, if it is one of this enumeration.
    #[inline(always)]
    fn finish<const PLAIN: bool>(&mut self, keep: usize) -> Option<Class> {
        let Model { cell, group, energies, validity, scale, .. } = &self.model;
        let (period, multiplicity) = self.canonical.finish::<PLAIN>(group, &self.sequence)?;
        if cell.primitive && period < cell.layers {
            return None;
        }
        let energy = match energies {
            None if self.guides.exact => 0,
            _ => energies.as_ref().unwrap_or(validity).evaluate(&self.sequence, cell.open)?,
        };
        if energy > self.ceiling {
            self.least_cut = self.least_cut.min(energy);
            return None;
        }
        Some(Class {
            stacking: Stacking { energy: scale.to_float(energy), multiplicity, period, keep: keep as u32 },
            energy,
        })
    }

    pub fn next(&mut self) -> Option<Class> {
        if self.is_plain { self.next_class::<true>() } else { self.next_class::<false>() }
    }

    fn next_class<const PLAIN: bool>(&mut self) -> Option<Class> {
        let (blocks, last) = (self.model.blocks(), self.model.layers() - 1);
        let (mut depth, mut candidate) = (self.depth, self.candidate);
        let mut keep = if self.phase == Phase::AtClass { depth } else { 0 };
        loop {
            if PLAIN {
                let allowed = self.allowed_blocks[self.places[depth].state as usize];
                candidate += (allowed >> candidate).trailing_zeros() as usize;
            }
            if candidate >= blocks {
                if depth == 0 || self.patience == 0 {
                    (self.depth, self.candidate, self.phase) = (0, blocks, Phase::Done);
                    return None;
                }
                self.patience -= 1;
                depth -= 1;
                keep = keep.min(depth);
                candidate = usize::from(self.sequence[depth]) + 1;
            } else if !self.push::<PLAIN>(depth, candidate) {
                candidate += 1;
            } else if depth < last {
                depth += 1;
                candidate = self.canonical.least_block::<PLAIN>(&self.sequence, depth).into();
            } else {
                candidate += 1;
                if let Some(class) = self.finish::<PLAIN>(keep) {
                    (self.depth, self.candidate, self.phase) = (depth, candidate, Phase::AtClass);
                    return Some(class);
                }
            }
        }
    }

    pub fn skip(&mut self, prefix: u32) -> Result<()> {
        let layers = self.model.cell.layers;
        ensure!(self.phase == Phase::AtClass, State, "there is no current stacking to skip from");
        ensure!(prefix <= layers, Argument, "prefix is {prefix}, but must be at most layers {layers}");
        match (prefix as usize).checked_sub(1) {
            None => (self.depth, self.candidate) = (0, self.model.blocks()),
            Some(depth) if depth < self.depth => {
                (self.depth, self.candidate) = (depth, usize::from(self.sequence[depth]) + 1)
            }
            Some(_) => {}
        }
        Ok(())
    }

    pub fn shard(&mut self, part: u64, parts: u64) -> Result<()> {
        ensure!(part < parts, Argument, "part is {part}, but must be below parts {parts}");
        ensure!(
            self.phase == Phase::Fresh,
            State,
            "stackings must be sharded before the first is taken, and before resuming"
        );
        self.shard = Some(Shard::new(&self.model, self.has_cut_off, part, parts)?);
        Ok(())
    }

    fn descend(&mut self, blocks: &[u8]) -> bool {
        blocks.iter().enumerate().all(|(depth, &block)| self.push::<false>(depth, block.into()))
    }

    pub fn resume(&mut self, blocks: &[u32]) -> Result<()> {
        let (layers, count) = (self.model.layers(), self.model.blocks());
        ensure!(
            blocks.len() == layers,
            Argument,
            "blocks has {} entries, but must have layers {layers}",
            blocks.len()
        );
        for (place, &block) in blocks.iter().enumerate() {
            ensure!(
                (block as usize) < count,
                Argument,
                "blocks[{place}] is {block}, but must be below block_count {count}"
            );
        }
        let (before, blocks) = (copied(&self.sequence)?, collected(blocks.iter().map(|&block| block as u8))?);
        let is_listed = self.descend(&blocks) && self.finish::<false>(0).is_some();
        if is_listed {
            (self.depth, self.candidate, self.phase) =
                (layers - 1, usize::from(blocks[layers - 1]) + 1, Phase::Resumed);
        } else {
            self.descend(&before[..self.depth]);
            self.sequence = before;
        }
        ensure!(
            is_listed,
            NotFound,
            "blocks is not a stacking that this enumeration gives: it is from other rules or another shard"
        );
        Ok(())
    }
}
