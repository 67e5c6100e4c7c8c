//! `we_rules`.

use super::guard::guard;
use super::pointers::{array, borrow_mut, create, free};
use super::status::we_status;
use crate::Rules;
use crate::error::Result;
use crate::format::Material;

/// Which sequences of blocks are valid, which are the same crystal, and what each costs.
pub struct we_rules(pub(super) Material);

/// In a pattern: any block.
pub const WE_ANY: u32 = u32::MAX;

unsafe fn rules_mut<'a>(rules: *mut we_rules) -> Result<&'a mut Rules> {
    // SAFETY: the caller's contract.
    Ok(&mut unsafe { borrow_mut("rules", rules) }?.0.rules)
}

unsafe fn to_pattern<'a>(pattern: *const u32, length: usize) -> Result<&'a [u32]> {
    Rules::check_pattern_length(length)?;
    // SAFETY: the caller's contract.
    unsafe { array("pattern", pattern, length) }
}

/// Makes rules over the blocks 0 to `block_count - 1` that allow every sequence.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn we_rules_new(block_count: u32, out: *mut *mut we_rules) -> we_status {
    // SAFETY: the caller's contract.
    unsafe { create(out, || Ok(we_rules(Rules::new(block_count)?.into()))) }
}

/// Rules out the stackings in which `pattern` occurs, also across the boundary of the cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn we_rules_forbid(
    rules: *mut we_rules,
    pattern: *const u32,
    length: usize,
) -> we_status {
    // SAFETY: the caller's contract.
    guard(|| unsafe { rules_mut(rules)?.forbid(to_pattern(pattern, length)?) })
}

/// Declares that the crystal stays the same when each block b becomes `permutation[b]` (NULL: no
/// change) and, if `reverses`, the stack is turned over. The other rules must respect it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn we_rules_add_symmetry(
    rules: *mut we_rules,
    permutation: *const u32,
    reverses: i32,
) -> we_status {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let rules = rules_mut(rules)?;
        let images = || array("permutation", permutation, rules.block_count() as usize);
        rules.add_symmetry((!permutation.is_null()).then(images).transpose()?, reverses != 0)
    })
}

/// Requires the sum of `weights[block]` over all layers to lie from `min` to `max`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn we_rules_add_constraint(
    rules: *mut we_rules,
    weights: *const i64,
    min: i64,
    max: i64,
) -> we_status {
    // SAFETY: the caller's contract.
    guard(|| unsafe {
        let rules = rules_mut(rules)?;
        rules.add_constraint(array("weights", weights, rules.block_count() as usize)?, min, max)
    })
}

/// Adds `energy`, which must be finite, for each occurrence of `pattern`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn we_rules_add_energy(
    rules: *mut we_rules,
    pattern: *const u32,
    length: usize,
    energy: f64,
) -> we_status {
    // SAFETY: the caller's contract.
    guard(|| unsafe { rules_mut(rules)?.add_energy(to_pattern(pattern, length)?, energy) })
}

/// Frees rules. Enumerations made from them stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn we_rules_free(rules: *mut we_rules) {
    // SAFETY: the caller's contract.
    unsafe { free(rules) }
}
