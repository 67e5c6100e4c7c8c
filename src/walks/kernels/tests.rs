//! Every kernel that this processor has, against its plain twin, between guard bytes.

use super::*;

const GUARD: u8 = 0xA5;

fn noise(count: usize, seed: usize) -> Vec<u8> {
    (0..count).map(|at| (((at + seed) * 2_654_435_761) >> 13) as u8).collect()
}

#[test]
fn rows_at_every_length_split_and_count() {
    for bytes in 1..=72 {
        let template = noise(bytes + ROW_PADDING, 7);
        for suffix in 1..=bytes {
            let shape = RowShape::new(bytes, suffix);
            for count in 0..=130 / bytes + 3 {
                let suffixes = noise(count * suffix + 2 * ROW_PADDING, bytes);
                let lead = 64 + (count + suffix) % 64;
                let mut expected = vec![GUARD; lead];
                for row in suffixes[ROW_PADDING..].chunks(suffix).take(count) {
                    expected.extend([&template[..bytes - suffix], row].concat());
                }
                expected.extend([GUARD; 64]);
                let rows = lead..lead + count * bytes;
                let mut out = vec![GUARD; expected.len()];
                plain_rows(&shape, &template, &suffixes, &mut out[rows.clone()]);
                assert_eq!(out, expected);
                for kernels in Kernels::available() {
                    out.fill(GUARD);
                    kernels.write_rows(&shape, &template, &suffixes, &mut out[rows.clone()]);
                    assert_eq!(out, expected, "{kernels:?}: {count} rows of {bytes}, suffix {suffix}");
                }
            }
        }
    }
}

#[test]
fn steps_at_every_count_and_form() {
    let hop =
        |id: u32| Hop { edge: id << 20, label: 0x7FFF_FF00 + id, target: 3 * id, extent: u32::MAX - id };
    let entries: Vec<Hop> = (0..70).map(hop).collect();
    for (tabled, opaque) in [(false, false), (false, true), (true, false), (true, true)] {
        let form = StepForm::new((1 << 63) - 1, (1 << 40) - 3, tabled, opaque);
        for count in 0..entries.len() {
            let mut expected = vec![StepForm::opaque(1, 2); count + 4];
            let guarded = expected.clone();
            plain_steps(&form, &entries[..count], &mut expected[2..2 + count]);
            for kernels in Kernels::available() {
                let mut steps = guarded.clone();
                kernels.write_steps(&form, &entries[..count], &mut steps[2..2 + count]);
                assert_eq!(steps, expected, "{kernels:?}");
            }
        }
    }
}
