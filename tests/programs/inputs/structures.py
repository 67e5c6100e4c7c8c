"""Prints what ASE and spglib find in each file: space group, formula, shortest distance, stacking."""

import sys

import ase.io
import spglib
from ase.neighborlist import neighbor_list

for path in sys.argv[1:]:
    atoms = ase.io.read(path)
    cell = (atoms.cell[:], atoms.get_scaled_positions(), atoms.numbers)
    group = spglib.get_symmetry_dataset(cell, symprec=1e-4).number
    shortest = min(neighbor_list("d", atoms, 4.0))
    print(f"{group} {atoms.get_chemical_formula()} {shortest:.3f} {atoms.info.get('stacking', '')}".strip())
