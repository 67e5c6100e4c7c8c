//! A pattern stands for distinct sequences of one length, each of which rules accept.
#![no_main]

use walkenum::format::{Names, expand_pattern};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for blocks in [["A", "B", "β"], ["h", "BaO", "BaO3"]] {
        let (mut names, mut previous) = (Names::default(), Vec::new());
        blocks.iter().for_each(|name| _ = names.add(name).unwrap());
        let _ = expand_pattern(text, &names, |pattern| {
            assert!(previous.is_empty() || (previous.len() == pattern.len() && *previous < *pattern));
            walkenum::Rules::new(3).unwrap().forbid(pattern).unwrap();
            previous = pattern.to_vec();
            Ok(())
        });
    }
});
