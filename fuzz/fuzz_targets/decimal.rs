//! Decimal numbers read and print as another library's do.
#![no_main]

use num_bigint::BigUint;
use walkenum::Number;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let digits = Some(text.trim_ascii()).filter(|digits| digits.iter().all(u8::is_ascii_digit));
    let expected = digits.and_then(|digits| BigUint::parse_bytes(digits, 10));
    let found = Number::from_decimal(text).ok();
    assert_eq!(
        found.map(|number| (number.limbs().to_vec(), number.to_string())),
        expected.map(|number| (number.to_u64_digits(), number.to_string()))
    );
});
