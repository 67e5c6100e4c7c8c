//! Automata in AT&T text. `tests/programs/peers.rs` has those that OpenFst and foma print.

use crate::assert_fails;
use crate::edge_lists::{described, savings};
use walkenum::ErrorKind::Parse;
use walkenum::Result;
use walkenum::format::{GraphFile, Source, read_att};

fn read(bytes: impl AsRef<[u8]>, flags: &str) -> Result<GraphFile> {
    read_att(Source::Stream("words.att", &mut bytes.as_ref()), &flags.parse()?)
}

#[test]
fn every_form_gives_the_same_automaton() {
    for text in [
        "7\t3\té\n3\t7\tb\n3\n",
        "7 3 é é\n\n3 7 b b\n3\n",
        "7\t3\té\té\t0.5\n3\t7\tb\tb\n3\t1.5\n",
        "7\t3\té\t0.5\n3\t7\tb\n3\t3\tb\tInfinity\n3\n7\tInfinity\n",
    ] {
        for file in savings(text).iter().map(|bytes| read(bytes, "").unwrap()) {
            assert_eq!(described(&file), "7>3:é 3>7:b");
            assert_eq!(
                (file.graph.initial_state(), file.graph.accepts(0), file.graph.accepts(1)),
                (Some(0), false, true)
            );
        }
    }
}

#[test]
fn what_is_no_deterministic_acceptor_says_so() {
    assert_fails(read("0 1 a\n0 2 a\n1\n", ""), Parse, &["words.att", "not deterministic", "lines 1 and 2"]);
    assert_fails(read("0 1 a\n1 2 <eps>\n2\n", ""), Parse, &["line 2", "epsilon"]);
    assert_fails(read("0 1 a b\n1\n", ""), Parse, &["line 1", "transducer"]);
    assert_fails(read("0 1 0 0\n1\n", ""), Parse, &["epsilon", "--zero-is-letter"]);
    assert_fails(read("0 1 5 2\n1\n", ""), Parse, &["--acceptor"]);
    assert_fails(read("a,b\n", ""), Parse, &["not AT&T text"]);
    assert_eq!(described(&read("0 1 0 0\n1\n", "--zero-is-letter").unwrap()), "0>1:0");
    assert_eq!(described(&read("0 1 5 2\n1\n", "--acceptor").unwrap()), "0>1:5");
}
