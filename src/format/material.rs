//! [`Material`]: a rule file, with its chemistry turned into constraints and energies.

use super::formula::UNIT;
use super::pattern::{block_id, for_each_choice};
use super::schema::{self, RuleFile};
use super::structure::Geometry;
use super::text::{Bounds, line_after, with_text};
use super::{Formula, Names, Quoted, ReadOptions, Source, expand_pattern};
use crate::error::{Result, ensure, error};
use crate::limits::{MAX_EXPANDED_BLOCKS, MAX_RULE_FILE_BYTES};
use crate::support::memory::{Grow, collected, copied, filled, owned, with_capacity};
use crate::{ANY, Rules};
use std::ops::Range;
use toml::Spanned;

const FORMAT: u32 = 1;

/// Stacking rules, with the names and atoms of their blocks.
pub struct Material {
    /// The rules, which may be added to.
    pub rules: Rules,
    pub(super) name: String,
    pub(super) blocks: Names,
    pub(super) geometry: Geometry,
}

impl From<Rules> for Material {
    fn from(rules: Rules) -> Self {
        Self { rules, name: String::new(), blocks: Names::default(), geometry: Geometry::default() }
    }
}

impl Material {
    /// The file's `name`, or nothing.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the blocks, in the file's order.
    pub fn blocks(&self) -> &Names {
        &self.blocks
    }
}

/// The TOML parser aborts if memory runs out, so more than it needs is asked for first.
fn check_room_to_parse(text: &str) -> Result<()> {
    let tables = text.bytes().filter(|byte| b".[{".contains(byte)).count();
    with_capacity::<u8>(256 * (text.len() + 1024) + 2048 * tables)
        .map(|room| drop(std::hint::black_box(room)))
}

/// Reads a TOML rule file.
pub fn read_rules(source: Source<'_>, options: &ReadOptions) -> Result<Material> {
    with_text(source, options, Bounds(MAX_RULE_FILE_BYTES, MAX_RULE_FILE_BYTES as usize), |text| {
        check_room_to_parse(text)?;
        let file: RuleFile = toml::from_str(text).map_err(|bad| {
            let place = bad.span().map_or(0, |span| span.start).min(text.len());
            let number = line_after(&text.as_bytes()[..place]);
            let line = text.lines().nth(number - 1).unwrap_or("");
            error!(Parse, "line {number}: {}, in {}", bad.message(), Quoted(line.trim()))
        })?;
        Compiler { text, file: &file }.compile()
    })
}

struct Compiler<'a> {
    text: &'a str,
    file: &'a RuleFile,
}

fn greatest_divisor(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}

/// Requires the weights to sum to `target`, in lowest terms.
fn require_sum(rules: &mut Rules, weights: &[i128], target: i128) -> Result<()> {
    let divisor = weights.iter().fold(target, |divisor, &weight| greatest_divisor(divisor, weight));
    let lowest = |value: i128| {
        i64::try_from(value / divisor).map_err(|_| error!(Limit, "its amounts need weights of over 64 bits"))
    };
    if divisor == 0 {
        return Ok(());
    }
    let mut reduced = Vec::new();
    weights.iter().try_for_each(|&weight| reduced.try_push(lowest(weight)?))?;
    rules.add_constraint(&reduced, lowest(target)?, lowest(target)?)
}

fn millionths(name: &str, value: f64) -> Result<i128> {
    let scaled = value * UNIT as f64;
    ensure!(
        value.abs() <= 1e6 && (scaled - scaled.round()).abs() < 1e-3,
        Parse,
        "{name} is {value}, but must be within a million and have at most 6 decimals"
    );
    Ok(scaled.round() as i128)
}

impl<'a> Compiler<'a> {
    /// Puts the line of `span` before the message of a failure.
    fn at<T>(&self, span: Range<usize>, result: Result<T>) -> Result<T> {
        result.map_err(|error| {
            error.in_file(line_after(&self.text.as_bytes()[..span.start.min(self.text.len())]))
        })
    }

    fn each<T>(&self, entries: &'a [Spanned<T>], mut visit: impl FnMut(&'a T) -> Result<()>) -> Result<()> {
        entries.iter().try_for_each(|entry| self.at(entry.span(), visit(entry.get_ref())))
    }

    fn compile(&self) -> Result<Material> {
        let file = self.file;
        let format = file.format.unwrap_or(FORMAT);
        ensure!(format == FORMAT, Parse, "format is {format}, but this release reads only format {FORMAT}");
        let blocks = self.names()?;
        let mut rules = Rules::new(blocks.count())?;
        for name in blocks.iter() {
            rules.block_names.try_push(owned(name)?)?;
        }
        let mut expanded = 0;
        let mut spend = |pattern: &[u32]| {
            expanded += pattern.len();
            ensure!(
                expanded <= MAX_EXPANDED_BLOCKS,
                Limit,
                "the patterns so far stand for over {MAX_EXPANDED_BLOCKS} blocks in all, which is the limit"
            );
            Ok(())
        };
        self.each(&file.forbid, |text| {
            expand_pattern(text, &blocks, |it| spend(it).and_then(|()| rules.forbid(it)))
        })?;
        self.each(&file.symmetry, |symmetry| add_symmetry(&mut rules, symmetry, &blocks))?;
        self.each(&file.constraint, |constraint| add_constraint(&mut rules, constraint, &blocks))?;
        self.each(&file.energy, |energy| {
            expand_pattern(&energy.pattern, &blocks, |it| {
                spend(it).and_then(|()| rules.add_energy(it, energy.value))
            })
        })?;
        self.each(&file.coupling, |coupling| {
            self.expand_coupling(coupling, |it, energy| spend(it).and_then(|()| rules.add_energy(it, energy)))
        })?;
        let mut geometry = Geometry::default();
        self.each(file.cell.as_slice(), |cell| geometry.set_lattice(*cell))?;
        for block in &file.block {
            self.at(
                block.span(),
                geometry.add_block(block.get_ref().thickness, block.get_ref().atoms.is_some()),
            )?;
            self.each(block.get_ref().atoms.as_deref().unwrap_or(&[]), |atom| geometry.add_atom(atom))?;
        }
        let compositions = self.compositions(&geometry)?;
        self.each(file.formula.as_slice(), |formula| {
            require_formula(&mut rules, formula, &compositions, &blocks)
        })?;
        self.require_charge(&mut rules)?;
        Ok(Material { rules, name: owned(file.name.as_deref().unwrap_or(""))?, blocks, geometry })
    }

    fn names(&self) -> Result<Names> {
        let mut names = Names::default();
        let mut add = |name: &str| {
            let is_plain =
                |letter: char| !(letter.is_whitespace() || letter.is_control() || "*|".contains(letter));
            ensure!(
                !name.is_empty() && name.chars().all(is_plain),
                Parse,
                "a block is named {}, but a name is not empty and has no space, * or |",
                Quoted(name)
            );
            let count = names.count();
            ensure!(names.add(name)? == count, Parse, "two blocks are named {}", Quoted(name));
            Ok(())
        };
        self.each(self.file.blocks.as_slice(), |list| {
            ensure!(
                self.file.block.is_empty(),
                Parse,
                "blocks lists names, so there can be no [[block]] as well"
            );
            list.iter().try_for_each(|name| add(name))
        })?;
        self.each(&self.file.block, |block| add(&block.name))?;
        ensure!(
            names.count() > 0,
            Parse,
            "the file has no blocks: give blocks = [...] or a [[block]] for each"
        );
        Ok(names)
    }

    /// A term for each choice of blocks at the offsets: the value times the product of their spins.
    fn expand_coupling(
        &self,
        coupling: &schema::Coupling,
        mut visit: impl FnMut(&[u32], f64) -> Result<()>,
    ) -> Result<()> {
        let (offsets, blocks) = (&coupling.offsets, &self.file.block);
        let (Some(&first), Some(&last)) = (offsets.iter().min(), offsets.iter().max()) else {
            return visit(&[ANY], coupling.value);
        };
        let spins = collected(blocks.iter().filter_map(|block| block.get_ref().spin))?;
        ensure!(
            !spins.is_empty() && spins.len() == blocks.len(),
            Parse,
            "a coupling needs a spin in every [[block]]"
        );
        let (place, span) =
            (|offset: i32| offset.abs_diff(first) as usize, last.abs_diff(first) as usize + 1);
        Rules::check_pattern_length(span.max(offsets.len()))?;
        let mut choices = Vec::new();
        (0..span).try_for_each(|_| choices.try_push(copied(&[ANY])?))?;
        for &offset in offsets {
            choices[place(offset)] =
                collected((0..spins.len() as u32).filter(|&it| spins[it as usize] != 0.0))?;
        }
        for_each_choice(&choices, |pattern| {
            // Sorted, so that a pattern and its mirror image round alike.
            let mut factors =
                collected(offsets.iter().map(|&offset| spins[pattern[place(offset)] as usize]))?;
            factors.sort_unstable_by(f64::total_cmp);
            visit(pattern, coupling.value * factors.iter().product::<f64>())
        })
    }

    /// Each block's `composition`, or else its atoms.
    fn compositions<'b>(&'b self, geometry: &'b Geometry) -> Result<Vec<Option<Formula<'b>>>> {
        let mut compositions = Vec::new();
        self.each(&self.file.block, |block| {
            let written = block.composition.as_deref().map(Formula::parse).transpose()?;
            compositions.try_push(written.or(geometry.composition(compositions.len())?))
        })?;
        Ok(compositions)
    }

    fn require_charge(&self, rules: &mut Rules) -> Result<()> {
        let (mut charges, mut total) = (Vec::new(), 0);
        let is_charged = self.file.block.iter().any(|block| block.get_ref().charge.is_some());
        self.each(&self.file.block, |block| {
            charges.try_push(millionths("charge", block.charge.unwrap_or(0.0))?)
        })?;
        self.each(self.file.total_charge.as_slice(), |&charge| {
            ensure!(is_charged, Parse, "total_charge is given, but no [[block]] has a charge");
            millionths("total_charge", charge).map(|charge| total = charge)
        })?;
        if is_charged { require_sum(rules, &charges, total) } else { Ok(()) }
    }
}

fn add_symmetry(rules: &mut Rules, symmetry: &schema::Symmetry, blocks: &Names) -> Result<()> {
    ensure!(symmetry.reverse || !symmetry.map.is_empty(), Parse, "a symmetry needs a map, or reverse = true");
    let mut images = collected(0..blocks.count())?;
    for (block, image) in &symmetry.map {
        images[block_id(block, blocks)? as usize] = block_id(image, blocks)?;
    }
    if let Some(missed) = (0..blocks.count()).find(|block| !images.contains(block)) {
        let name = Quoted(blocks.get(missed));
        return Err(error!(
            Parse,
            "the map is no permutation, as no block becomes {name}; give both halves of a swap"
        ));
    }
    rules.add_symmetry(Some(&images), symmetry.reverse)
}

fn add_constraint(rules: &mut Rules, constraint: &schema::Constraint, blocks: &Names) -> Result<()> {
    let &schema::Constraint { min, max, equals, .. } = constraint;
    ensure!(
        equals.is_some() != min.or(max).is_some(),
        Parse,
        "a constraint needs either equals, or min and/or max"
    );
    let mut weights = filled(0, blocks.count() as usize)?;
    for (block, &weight) in &constraint.weights {
        weights[block_id(block, blocks)? as usize] = weight;
    }
    rules.add_constraint(&weights, equals.or(min).unwrap_or(i64::MIN), equals.or(max).unwrap_or(i64::MAX))
}

/// Each element has its share of all atoms. No element is singled out, so a symmetry that swaps
/// two of equal amount maps the constraints onto each other.
fn require_formula(
    rules: &mut Rules,
    text: &str,
    compositions: &[Option<Formula<'_>>],
    blocks: &Names,
) -> Result<()> {
    let target = Formula::parse(text)?;
    ensure!(target.total() > 0, Parse, "formula is {}, which has no atoms", Quoted(text));
    if let Some(block) =
        (0..blocks.count()).find(|&it| compositions.get(it as usize).is_none_or(Option::is_none))
    {
        let name = Quoted(blocks.get(block));
        return Err(error!(Parse, "formula needs a composition or atoms for block {name}"));
    }
    let compositions = || compositions.iter().flatten();
    for element in target.elements() {
        let is_present = compositions().any(|block| block.millionths(element) > 0);
        ensure!(is_present, Parse, "formula has {element}, but no block does");
        let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
        let excess = |block: &Formula<'_>| {
            product(block.millionths(element), target.total())
                - product(block.total(), target.millionths(element))
        };
        // The shares add up to the whole, so no other element can be present.
        require_sum(rules, &collected(compositions().map(excess))?, 0)?;
    }
    if compositions().any(|block| block.total() == 0) {
        rules.add_constraint(
            &collected(compositions().map(|block| i64::from(block.total() > 0)))?,
            1,
            i64::MAX,
        )?;
    }
    Ok(())
}
