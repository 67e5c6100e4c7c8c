//! AVX2 and AVX-512 kernels. Holding an [`Avx2`] or [`Avx512`] proves that the processor has them.
#![allow(unsafe_code)]

use super::{ROW_PADDING, RowShape, StepForm, blended_rows};
use crate::index::Hop;
use crate::walks::Step;
use std::arch::x86_64::*;

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    #[inline]
    pub fn write_steps(self, form: &StepForm, entries: &[Hop], steps: &mut [Step]) {
        // SAFETY: `self` proves AVX2.
        unsafe { shuffle_steps(form, entries, steps) }
    }

    #[inline]
    pub fn write_rows(self, shape: &RowShape, template: &[u8], suffixes: &[u8], out: &mut [u8]) {
        #[target_feature(enable = "avx2")]
        fn wide(shape: &RowShape, template: &[u8], suffixes: &[u8], out: &mut [u8]) {
            blended_rows(shape, template, suffixes, out);
        }
        // SAFETY: `self` proves AVX2.
        unsafe { wide(shape, template, suffixes, out) }
    }
}

/// One load, shuffle, addition and store per step.
#[target_feature(enable = "avx2")]
fn shuffle_steps(form: &StepForm, entries: &[Hop], steps: &mut [Step]) {
    const _: () = assert!(size_of::<Hop>() == 16 && size_of::<Step>() == 32);
    // A byte index with its top bit set selects zero.
    let (blank, position) = (form.blank as i32, 0x0F0E_0D0C | !form.position_mask as i32);
    let picks = _mm256_setr_epi32(
        -1,
        -1,
        position,
        -1,
        0x0302_0100 | blank,
        0x0706_0504 | blank,
        0x0B0A_0908 | blank,
        -1,
    );
    let last = i64::from(form.kind as u32) << 32 | i64::from(form.blank);
    let base = _mm256_setr_epi64x(form.length as i64, form.cut as i64, blank.into(), last);
    for (step, entry) in steps.iter_mut().zip(entries) {
        // SAFETY: both pointers come from references of the sizes moved, neither type has
        // padding, and the `kind` written is `form.kind` plus zero.
        unsafe {
            let entry = _mm256_broadcastsi128_si256(_mm_loadu_si128((&raw const *entry).cast()));
            _mm256_storeu_si256(
                (&raw mut *step).cast(),
                _mm256_add_epi64(_mm256_shuffle_epi8(entry, picks), base),
            );
        }
    }
}

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vbmi");
        present.then_some(Self(()))
    }

    /// For rows of at most 64 bytes.
    #[inline]
    pub fn write_rows(self, shape: &RowShape, template: &[u8], suffixes: &[u8], out: &mut [u8]) {
        // SAFETY: `self` proves AVX-512 BW and VBMI.
        unsafe { permute_rows(shape, template, suffixes, out) }
    }
}

/// For each row size, the row and the column of each byte of a 64-byte vector of rows.
static GRID: [[[u8; 64]; 2]; 65] = {
    let mut grid = [[[0; 64]; 2]; 65];
    let mut cell = 64;
    while cell < 65 * 64 {
        let (bytes, at) = (cell / 64, cell % 64);
        grid[bytes][0][at] = (at / bytes) as u8;
        grid[bytes][1][at] = (at % bytes) as u8;
        cell += 1;
    }
    grid
};

#[inline]
#[target_feature(enable = "avx512f")]
fn load(bytes: &[u8]) -> __m512i {
    // SAFETY: the slicing checks that 64 bytes are there.
    unsafe { _mm512_loadu_si512(bytes[..64].as_ptr().cast()) }
}

/// As many whole rows as fit 64 bytes with each load, permutation and store.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn permute_rows(shape: &RowShape, template: &[u8], suffixes: &[u8], out: &mut [u8]) {
    let [rows, columns] = &GRID[shape.bytes];
    let rows_per_store = usize::from(rows[63]) + usize::from(usize::from(columns[63]) + 1 == shape.bytes);
    let (rows, columns) = (load(rows), load(columns));
    let prefix = _mm512_set1_epi8(shape.prefix as i8);
    let from_table = _mm512_cmpge_epu8_mask(columns, prefix);
    // No product passes 63, so multiplying pairs of bytes carries nothing between them.
    let row_starts = _mm512_mullo_epi16(rows, _mm512_set1_epi16(shape.suffix as i16));
    let picks = _mm512_add_epi8(row_starts, _mm512_sub_epi8(columns, prefix));
    let prefixes = _mm512_permutexvar_epi8(columns, load(template));
    let (mut source, mut target) = (ROW_PADDING, 0);
    while target < out.len() {
        let vector = _mm512_mask_permutexvar_epi8(prefixes, from_table, picks, load(&suffixes[source..]));
        let room = &mut out[target..];
        if room.len() >= 64 {
            // SAFETY: 64 bytes fit.
            unsafe { _mm512_storeu_si512(room.as_mut_ptr().cast(), vector) };
        } else {
            // SAFETY: the mask covers the bytes of `room` and no others.
            unsafe { _mm512_mask_storeu_epi8(room.as_mut_ptr().cast(), (1 << room.len()) - 1, vector) };
        }
        source += rows_per_store * shape.suffix;
        target += rows_per_store * shape.bytes;
    }
}
