//! From blocks to atoms: the geometry in a rule file, and the POSCAR and extended XYZ writers.

use super::formula::{UNIT, is_element};
use super::schema::Lattice;
use super::{Formula, Material, Names, Quoted};
use crate::error::{FallibleText, Result, ensure, error};
use crate::limits::check_memory;
use crate::support::memory::{Grow, collected, with_capacity};
use std::fmt::{self, Write};
use std::ops::Range;

const DEFAULT_VACUUM: f64 = 15.0;
const LARGEST_LENGTH: f64 = 1e6;
const BYTES_PER_ATOM: f64 = 200.0;

/// A file format for atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StructureFormat {
    /// VASP 5's POSCAR, with its atoms grouped by element.
    Poscar,
    /// Extended XYZ, with its atoms layer by layer. Frames may be joined into one file.
    ExtendedXyz,
}

/// In a block, the position is in fractions of a, b and the thickness; in a cell, of a, b and c.
#[derive(Clone, Copy)]
struct Atom {
    element: u32,
    position: [f64; 3],
}

struct Layer {
    thickness: Option<f64>,
    atoms: Option<Range<usize>>,
}

#[derive(Default)]
pub(super) struct Geometry {
    lattice: Option<Lattice>,
    layers: Vec<Layer>,
    atoms: Vec<Atom>,
    elements: Names,
}

fn check_length(name: &str, length: Option<f64>) -> Result<()> {
    let length = length.unwrap_or(1.0);
    ensure!(
        length > 0.0 && length <= LARGEST_LENGTH,
        Parse,
        "{name} is {length}, but must be above 0 and at most 1e6"
    );
    Ok(())
}

/// A decimal, or a fraction such as 1/3.
fn coordinate(text: &str) -> Option<f64> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    Some(numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?)
        .filter(|it| it.abs() <= LARGEST_LENGTH)
}

impl Geometry {
    pub fn set_lattice(&mut self, lattice: Lattice) -> Result<()> {
        let Lattice { a, b, gamma, vacuum } = lattice;
        [("a", Some(a)), ("b", b), ("vacuum", vacuum)]
            .into_iter()
            .try_for_each(|(name, it)| check_length(name, it))?;
        ensure!(
            gamma > 0.0 && gamma < 180.0,
            Parse,
            "gamma is {gamma}, but must lie between 0 and 180 degrees"
        );
        self.lattice = Some(lattice);
        Ok(())
    }

    pub fn add_block(&mut self, thickness: Option<f64>, has_atoms: bool) -> Result<()> {
        check_length("thickness", thickness)?;
        self.layers
            .try_push(Layer { thickness, atoms: has_atoms.then_some(self.atoms.len()..self.atoms.len()) })
    }

    /// To the last block.
    pub fn add_atom(&mut self, text: &str) -> Result<()> {
        let mut words = text.split_whitespace();
        let element = words.next().filter(|symbol| is_element(symbol));
        let position = [(); 3].map(|()| words.next().and_then(coordinate));
        let (Some(element), [Some(x), Some(y), Some(z)], None) = (element, position, words.next()) else {
            let example = "\"Si 1/3 2/3 0.75\"";
            return Err(error!(
                Parse,
                "the atom {} must be an element and three numbers, as in {example}",
                Quoted(text)
            ));
        };
        self.atoms.try_push(Atom { element: self.elements.add(element)?, position: [x, y, z] })?;
        if let Some(atoms) = self.layers.last_mut().and_then(|layer| layer.atoms.as_mut()) {
            atoms.end += 1;
        }
        Ok(())
    }

    pub fn composition(&self, block: usize) -> Result<Option<Formula<'_>>> {
        let Some(atoms) = self.layers[block].atoms.clone() else { return Ok(None) };
        let mut formula = Formula::default();
        self.atoms[atoms]
            .iter()
            .try_for_each(|atom| formula.add(self.elements.get(atom.element), UNIT.into()))?;
        Ok(Some(formula))
    }
}

/// One stacking's atoms.
struct Structure<'a> {
    material: &'a Material,
    blocks: &'a [u32],
    is_slab: bool,
    energy: Option<f64>,
    vectors: [[f64; 3]; 3],
    atoms: Vec<Atom>,
}

impl Material {
    fn layer(&self, block: u32) -> Result<(f64, &[Atom])> {
        let count = self.rules.block_count();
        ensure!(block < count, Argument, "blocks has {block}, but each must be below block_count {count}");
        match self.geometry.layers.get(block as usize) {
            Some(Layer { thickness: Some(thickness), atoms: Some(atoms) }) => {
                Ok((*thickness, &self.geometry.atoms[atoms.clone()]))
            }
            _ => Err(error!(
                Argument,
                "block {} needs a thickness and atoms in the rule file",
                self.blocks.get(block)
            )),
        }
    }

    /// Fails unless every block has what [`structure`](Self::structure) needs.
    pub fn check_geometry(&self) -> Result<()> {
        self.lattice()?;
        (0..self.rules.block_count()).try_for_each(|block| self.layer(block).map(drop))
    }

    fn lattice(&self) -> Result<Lattice> {
        self.geometry
            .lattice
            .ok_or_else(|| error!(Argument, "writing structures needs a rule file with a [cell]"))
    }

    /// The text of a structure file. A slab gets vacuum, half below and half above it.
    pub fn structure(
        &self,
        blocks: &[u32],
        is_slab: bool,
        format: StructureFormat,
        energy: Option<f64>,
    ) -> Result<String> {
        let Lattice { a, b, gamma, vacuum } = self.lattice()?;
        let vacuum = if is_slab { vacuum.unwrap_or(DEFAULT_VACUUM) } else { 0.0 };
        let (mut height, mut count) = (vacuum, 0);
        for &block in blocks {
            let (thickness, atoms) = self.layer(block)?;
            (height, count) = (height + thickness, count + atoms.len());
        }
        ensure!(count > 0, Argument, "the stacking has no atoms");
        check_memory("the structure", count as f64 * BYTES_PER_ATOM)?;
        let (mut atoms, mut floor) = (with_capacity(count)?, vacuum / 2.0);
        for &block in blocks {
            let (thickness, own) = self.layer(block)?;
            atoms.extend(own.iter().map(|&Atom { element, position: [x, y, z] }| Atom {
                element,
                position: [x, y, (floor + z * thickness) / height],
            }));
            floor += thickness;
        }
        let (b, (sine, cosine)) = (b.unwrap_or(a), gamma.to_radians().sin_cos());
        let vectors = [[a, 0.0, 0.0], [b * cosine, b * sine, 0.0], [0.0, 0.0, height]];
        let (structure, mut text) =
            (Structure { material: self, blocks, is_slab, energy, vectors, atoms }, FallibleText::default());
        let elements =
            collected((0..self.geometry.elements.count()).filter(|&it| structure.of(it).next().is_some()))?;
        let written = match format {
            StructureFormat::Poscar => structure.write_poscar(&elements, &mut text),
            StructureFormat::ExtendedXyz => structure.write_xyz(&mut text),
        };
        written.map_err(|_| error!(Memory, "could not allocate the text of a structure"))?;
        Ok(text.0)
    }
}

impl Structure<'_> {
    fn of(&self, element: u32) -> impl Iterator<Item = &Atom> {
        self.atoms.iter().filter(move |atom| atom.element == element)
    }

    fn symbol(&self, element: u32) -> &str {
        self.material.geometry.elements.get(element)
    }

    fn letters(&self) -> impl Iterator<Item = char> {
        let names = &self.material.blocks;
        let spaced = !names.are_letters();
        let gap = move |place: usize| (spaced && place > 0).then_some(' ');
        self.blocks
            .iter()
            .enumerate()
            .flat_map(move |(place, &block)| gap(place).into_iter().chain(names.get(block).chars()))
    }

    fn write_poscar(&self, elements: &[u32], out: &mut impl Write) -> fmt::Result {
        let name = self.material.name.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
        let gap = (!self.material.name.is_empty()).then_some(' ');
        name.chain(gap).chain(self.letters()).try_for_each(|letter| out.write_char(letter))?;
        writeln!(out, "\n1.0")?;
        let row = |out: &mut dyn Write, [x, y, z]: [f64; 3]| writeln!(out, " {x:18.12} {y:18.12} {z:18.12}");
        self.vectors.into_iter().try_for_each(|vector| row(out, vector))?;
        elements.iter().try_for_each(|&element| write!(out, " {:>4}", self.symbol(element)))?;
        writeln!(out)?;
        elements.iter().try_for_each(|&element| write!(out, " {:>4}", self.of(element).count()))?;
        writeln!(out, "\nDirect")?;
        elements.iter().flat_map(|&element| self.of(element)).try_for_each(|atom| row(out, atom.position))
    }

    fn write_xyz(&self, out: &mut impl Write) -> fmt::Result {
        let [[a, ..], [b_x, b_y, _], [.., c]] = self.vectors;
        write!(out, "{}\nLattice=\"{a:.12} 0 0 {b_x:.12} {b_y:.12} 0 0 0 {c:.12}\"", self.atoms.len())?;
        write!(out, " Properties=species:S:1:pos:R:3 pbc=\"T T {}\"", if self.is_slab { 'F' } else { 'T' })?;
        if let Some(energy) = self.energy {
            write!(out, " model_energy={energy:?}")?;
        }
        // Readers make numbers and truth values even of quoted text, unless a word leads it.
        out.write_str(" stacking=\"blocks ")?;
        for letter in self.letters() {
            write!(out, "{}{letter}", if "\"\\".contains(letter) { "\\" } else { "" })?;
        }
        out.write_str("\"\n")?;
        self.atoms.iter().try_for_each(|&Atom { element, position: [x, y, z] }| {
            writeln!(
                out,
                "{:<3} {:18.12} {:18.12} {:18.12}",
                self.symbol(element),
                x * a + y * b_x,
                y * b_y,
                z * c
            )
        })
    }
}
