//! Tables that tell the search whether a prefix can be completed, and at what least energy.
//!
//! One table over the ring automaton and all sums is exact. Where that does not fit, several
//! smaller ones each give a valid bound, and the search checks the rest as it goes.

use super::anchor::Anchored;
use super::automaton::Automaton;
use super::constraints::Bound;
use super::energy::{DEAD, Energy};
use super::model::Model;
use super::ring::Closed;
use super::sums::Sums;
use crate::error::{Result, ensure};
use crate::graph::NONE;
use crate::limits::{MAX_BLOCKS, MAX_TRANSITIONS, memory_limit};
use crate::support::memory::{Arc, Grow, filled, shared};

/// Transitions visited to fill one set of tables: a few seconds.
const MAX_STEPS: usize = 1 << 32;

/// By `node * states + state`.
enum Table {
    Completable(Vec<bool>),
    Cheapest(Vec<Energy>),
}

pub struct Guide {
    closed: Arc<Closed>,
    states: usize,
    sums: Sums,
    table: Table,
}

/// Where a prefix stands in one guide.
#[derive(Clone, Copy, Default)]
pub struct Place {
    node: u32,
    pub state: u32,
    energy: Energy,
}

/// What a table holds about the completions of a prefix.
trait Outlook: Copy {
    fn at_end(closing: Energy) -> Self;
    /// The best of some ways on, each with the energy of its first step.
    fn best(ways: impl Iterator<Item = (Energy, Self)>) -> Self;
}

impl Outlook for bool {
    fn at_end(closing: Energy) -> Self {
        closing != DEAD
    }

    fn best(mut ways: impl Iterator<Item = (Energy, Self)>) -> Self {
        ways.any(|way| way.1)
    }
}

impl Outlook for Energy {
    fn at_end(closing: Energy) -> Self {
        closing
    }

    fn best(ways: impl Iterator<Item = (Energy, Self)>) -> Self {
        ways.filter(|way| way.1 != DEAD).map(|(step, rest)| step + rest).min().unwrap_or(DEAD)
    }
}

/// Fills a table from the last layer down.
fn fill<T: Outlook>(table: &mut [T], automaton: &Automaton, closing: &[Energy], sums: &Sums, layers: usize) {
    let states = closing.len();
    for node in sums.nodes_after(layers) {
        table[node * states..].iter_mut().zip(closing).for_each(|(cell, &energy)| *cell = T::at_end(energy));
    }
    let mut ways = [(0, 0); MAX_BLOCKS as usize];
    for node in (0..sums.nodes_after(layers).start).rev() {
        let mut count = 0;
        for block in (0..automaton.blocks).filter(|&block| sums.next(node, block) != NONE) {
            ways[count] = (block, sums.next(node, block) as usize * states);
            count += 1;
        }
        for state in 0..states {
            table[node * states + state] = T::best(ways[..count].iter().filter_map(|&(block, row)| {
                let transition = state * automaton.blocks + block;
                let next = automaton.next[transition];
                (next != NONE).then(|| (automaton.energy(transition), table[row + next as usize]))
            }));
        }
    }
}

impl Guide {
    fn new(closed: Arc<Closed>, sums: Sums, layers: usize) -> Result<Self> {
        let (states, nodes) = (closed.closing.len(), sums.node_count());
        let table = if closed.automaton.energies.is_empty() {
            Table::Completable(filled(false, nodes * states)?)
        } else {
            Table::Cheapest(filled(DEAD, nodes * states)?)
        };
        let mut guide = Self { closed: closed.clone(), states, sums, table };
        guide.refill(&closed.closing, layers);
        Ok(guide)
    }

    /// Fills the table for stackings that add `closing[state]` when they end.
    pub fn refill(&mut self, closing: &[Energy], layers: usize) {
        match &mut self.table {
            Table::Completable(table) => fill(table, &self.closed.automaton, closing, &self.sums, layers),
            Table::Cheapest(table) => fill(table, &self.closed.automaton, closing, &self.sums, layers),
        }
    }

    pub fn automaton(&self) -> &Automaton {
        &self.closed.automaton
    }

    /// The transitions that filling the table visits.
    pub fn visits(&self) -> usize {
        self.sums.node_count() * self.automaton().next.len()
    }

    /// Moves from `from` by `block` into `to`, and gives a lower bound on the energy of any
    /// completion: `DEAD` if there is none, and `Energy::MIN` if this guide knows no energies.
    #[inline(always)]
    pub fn step(&self, from: &Place, block: usize, to: &mut Place) -> Energy {
        let automaton = &self.closed.automaton;
        let transition = from.state as usize * automaton.blocks + block;
        (to.state, to.node) = (automaton.next[transition], self.sums.next(from.node as usize, block));
        if to.state == NONE || to.node == NONE {
            return DEAD;
        }
        let cell = to.node as usize * self.states + to.state as usize;
        match &self.table {
            Table::Completable(table) if table[cell] => Energy::MIN,
            Table::Cheapest(table) if table[cell] != DEAD => {
                to.energy = from.energy + automaton.energies[transition];
                to.energy + table[cell]
            }
            _ => DEAD,
        }
    }
}

#[derive(Default)]
pub struct Guides {
    pub list: Vec<Guide>,
    /// Whether a stacking that passes them is valid, with no further check.
    pub exact: bool,
    pub anchored: Option<Anchored>,
}

/// What is left to spend on the tables of one automaton.
struct Budget {
    bytes: usize,
    steps: usize,
    cell_bytes: usize,
    blocks: usize,
    layers: usize,
}

impl Budget {
    fn node_cost(&self, states: usize) -> (usize, usize) {
        (states * self.cell_bytes + 8 * self.blocks, states * self.blocks)
    }

    fn max_nodes(&self, closed: &Closed) -> usize {
        let (bytes, steps) = self.node_cost(closed.closing.len());
        (self.bytes / bytes).min(self.steps / steps)
    }

    /// Adds a guide for `bounds` over the first of `choices` that fits, and gives its place.
    fn add(
        &mut self,
        guides: &mut Vec<Guide>,
        choices: &[Arc<Closed>],
        bounds: &[Bound],
    ) -> Result<Option<usize>> {
        let most = choices.iter().map(|closed| self.max_nodes(closed)).max().unwrap_or(0);
        let Some(sums) = Sums::new(bounds, self.blocks, self.layers, most)? else { return Ok(None) };
        let nodes = sums.node_count();
        let Some(place) = choices.iter().position(|closed| nodes <= self.max_nodes(closed)) else {
            return Ok(None);
        };
        let (bytes, steps) = self.node_cost(choices[place].closing.len());
        (self.bytes, self.steps) = (self.bytes - nodes * bytes, self.steps - nodes * steps);
        guides.try_push(Guide::new(choices[place].clone(), sums, self.layers)?)?;
        Ok(Some(place))
    }
}

impl Guides {
    pub fn new(model: &Model, with_energies: bool) -> Result<Self> {
        let mut guides = Self::default();
        let limit = usize::try_from(memory_limit()).unwrap_or(usize::MAX);
        if let Some(automaton) = model.energies.as_ref().filter(|_| with_energies) {
            guides.add(model, automaton, limit / 2)?;
        }
        if !guides.exact {
            guides.add(model, &model.validity, limit / 4)?;
        }
        Ok(guides)
    }

    fn add(&mut self, model: &Model, automaton: &Automaton, bytes: usize) -> Result<()> {
        let (layers, blocks, weighted) = (model.layers(), model.blocks(), !automaton.energies.is_empty());
        let cell_bytes = if weighted { size_of::<Energy>() } else { 1 };
        let mut budget = Budget { bytes, steps: MAX_STEPS, cell_bytes, blocks, layers };
        // From exact to loose.
        let mut choices = Vec::new();
        if !model.cell.open {
            let fitting = (bytes / cell_bytes).min(MAX_STEPS / blocks) / (layers + 1);
            if let Some(ring) = Closed::ring(automaton, layers, fitting.min(MAX_TRANSITIONS / blocks))? {
                choices.try_push(shared(ring)?)?;
            }
        }
        let first_is_exact = model.cell.open || !choices.is_empty();
        let closing = if weighted && !model.cell.open { model.least_wrap } else { 0 };
        choices.try_push(shared(Closed::anywhere(automaton, closing)?)?)?;

        let before = self.list.len();
        let joint = budget.add(&mut self.list, &choices, &model.bounds)?;
        self.exact = joint == Some(0) && first_is_exact;
        if self.exact {
            return Ok(());
        }
        if joint != Some(0) && !model.bounds.is_empty() {
            budget.add(&mut self.list, &choices, &[])?;
        }
        ensure!(
            self.list.len() > before,
            Limit,
            "the search needs a table of {} states by {layers} layers, about {} bytes and {} steps; the limits are \
             {bytes}, its share of the memory limit, and {MAX_STEPS}",
            automaton.state_count(),
            budget.node_cost(automaton.state_count()).0 * (layers + 1),
            automaton.next.len() * (layers + 1)
        );
        if weighted && !model.cell.open && (joint.is_some() || !first_is_exact) {
            // The first guide added is over the plain automaton, with all the sums that fit.
            let (bounds, mut copy) = (if joint.is_some() { &model.bounds[..] } else { &[] }, Vec::new());
            if Anchored::pays(model, automaton.memory, self.list[before].visits())? {
                budget.add(&mut copy, &choices[choices.len() - 1..], bounds)?;
            }
            self.anchored = copy.pop().map(|guide| Anchored::new(model, guide)).transpose()?;
        }
        if joint != Some(0) && model.bounds.len() > 1 {
            // More would slow every step of the search for little gain.
            for bound in model.bounds.chunks(1).take(8) {
                budget.add(&mut self.list, &choices, bound)?;
            }
        }
        Ok(())
    }
}
