//! The verification conditions of the corpus: our answer, MONA's, and the true verdict.

use cl::wsks::{Encoding, mona_export};
use cl::{Family, Grammar, Query, System};
use cl_testkit::corpus::{Expected, expected};

use crate::{model, mona};

pub struct Row {
    pub name: String,
    pub system: System,
    pub check: String,
    /// Whether traps and mutexes prove it, if the corpus says.
    pub by_paper: Option<bool>,
    /// Whether its proof needs no more than sets of places, which is all that the engine has.
    pub by_sets: bool,
    /// The size of its smallest violating instance.
    pub size: Option<usize>,
}

impl Row {
    pub fn query(&self) -> Query {
        Query::of_check(&self.system, &self.check).unwrap()
    }

    pub fn grammar(&self) -> Grammar {
        self.query().grammar().unwrap()
    }
}

/// The checks of one folder, but for the Post–Turing chains.
pub fn rows(folder: &str) -> Vec<Row> {
    let wanted = |row: &Expected| row.file.starts_with(folder) && !row.file.contains("post_turing");
    let rows = expected().into_iter().filter(wanted).map(|row| Row {
        name: row.name(),
        system: System::parse(&row.spec()).unwrap(),
        by_paper: (row.needs != "lemmas").then_some(row.needs == "paper"),
        by_sets: row.needs("paper") || row.needs("more"),
        size: row.least.map(|(size, _)| size),
        check: row.check,
    });
    rows.collect()
}

fn agree(folder: &str, count: usize) {
    let rows = rows(folder);
    assert!(rows.len() >= count);
    for row in rows {
        let (grammar, property) = (row.grammar(), &row.system.check(&row.check).unwrap().property);
        let encoding = Encoding::new(&grammar);
        let condition = encoding.verification_condition(encoding.errors(property), Family::PAPER);
        let proved = model(condition).is_none();
        assert!(row.by_paper.is_none_or(|by_paper| by_paper == proved), "{}", row.name);
        let export = mona_export(&grammar, property).unwrap();
        assert_eq!(!mona::is_satisfiable(&export), proved, "MONA on {}", row.name);
    }
}

#[test]
fn mona_agrees_on_the_suite() {
    agree("suite/", 23);
}

#[test]
fn mona_agrees_on_the_papers_systems() {
    agree("paper/", 10);
}

#[test]
fn mona_agrees_on_the_corners() {
    agree("corners/", 57);
}

#[test]
fn the_engine_gives_each_check_its_verdict() {
    for row in ["suite/", "paper/", "corners/", "classic/"].into_iter().flat_map(rows) {
        if row.size.is_none() && !row.by_sets {
            continue;
        }
        let report = row.query().engine(cl::Engine::Wsks).verify();
        match row.size {
            Some(size) => {
                assert_eq!(report.assert_violated().instance().size(), size, "{}", row.name)
            }
            None => assert_eq!(report.assert_proved().prover(), "wsks", "{}", row.name),
        }
    }
}
