//! A question to the verifier, with its options.

use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

use cl_core::diagnostic::Location;
use cl_core::grammar::{Grammar, GrammarError};
use cl_core::syntax::Reader;
use cl_core::system::{Check, System};

use crate::budget::{Budget, Progress};
use crate::options::{Engine, Invariants, Task};
use crate::report::{Disagreement, Report};

/// A property of every instance of a sentence, ready to [`verify`](Self::verify).
///
/// `K` marks the queries whose pattern can still grow by states of one system.
#[must_use = "a query does nothing until it is verified"]
pub struct Query<K = ()> {
    pub(crate) task: Task,
    pub(crate) kind: PhantomData<fn() -> K>,
}

impl Query {
    /// The query of the system's check with this name, if there is one.
    pub fn of_check(system: &System, name: &str) -> Option<Self> {
        system.check(name).map(|check| Self::new(system, check.clone()))
    }
}

impl<K> Query<K> {
    /// The check must be well formed over the system.
    pub(crate) fn new(system: &System, check: Check) -> Self {
        let task = Task {
            system: system.for_check(&check),
            location: system.location_of(&check.name).unwrap_or(Location::of_character(1, 1)),
            is_written: system.symbolic_check(&check).is_some(),
            is_ranged: check.is_ranged(),
            starvation: None,
            denies_warnings: check.denies_warnings,
            origin: "",
            name: check.name,
            expected: check.expected,
            sentence: check.sentence,
            property: check.property,
            engine: Engine::default(),
            invariants: Invariants::default(),
            symmetry: true,
            cross_check: 3,
            timeout: check.timeout,
            work: check.work,
            memory_mib: check.memory.unwrap_or(Budget::DEFAULT_MEMORY_MIB),
            observer: None,
            callers: Vec::new(),
            show_warnings: false,
            reader: Reader::default(),
        };
        Self { task, kind: PhantomData }
    }

    /// Sets the engine. The default is [`Engine::Lazy`].
    pub fn engine(mut self, engine: Engine) -> Self {
        self.task.engine = engine;
        self
    }

    /// Sets the invariant families. The default is [`Invariants::All`].
    pub fn invariants(mut self, invariants: Invariants) -> Self {
        self.task.invariants = invariants;
        self
    }

    /// Sets whether the explicit search uses symmetry reduction: of the markings that differ only by
    /// swapping interchangeable components, it then stores one. The default is `true`.
    pub fn symmetry(mut self, on: bool) -> Self {
        self.task.symmetry = on;
        self
    }

    /// Sets how many of the smallest sizes are cross-checked. The default is 3, and 0 is none.
    pub fn cross_check(mut self, sizes: usize) -> Self {
        self.task.cross_check = sizes;
        self
    }

    /// Sets the time after which the verdict is unknown. The default is the check's
    /// `#[timeout]`, or 60 seconds.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.task.timeout = Some(timeout);
        self
    }

    /// Sets the work after which the verdict is unknown, and lifts the default time limit. The
    /// verdict is then the same on every machine. A unit is some ten nanoseconds in a release build.
    /// The default is the check's `#[work]`, or no limit.
    pub fn work(mut self, units: u64) -> Self {
        self.task.work = Some(units);
        self
    }

    /// Sets the memory, in MiB, past which the verdict is unknown. The default is the
    /// check's `#[memory]`, or 2048.
    pub fn memory(mut self, mib: usize) -> Self {
        self.task.memory_mib = mib;
        self
    }

    /// Calls `observer` a few times a second during a long run. By default nothing is called.
    pub fn on_progress(mut self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.task.observer = Some(Arc::new(observer));
        self
    }

    /// Sets the thread on which the checker reads the lemmas back.
    #[doc(hidden)]
    pub fn reader(mut self, reader: Reader) -> Self {
        self.task.reader = reader;
        self
    }

    /// The normal form of the sentence, from which its instances and formulas are built. With ranged
    /// constants, it is that of their least choice.
    pub fn grammar(&self) -> Result<Grammar, GrammarError> {
        Grammar::new(&self.task.system, &self.task.sentence)
    }

    /// Decides the query.
    ///
    /// # Panics
    ///
    /// If two engines disagree, which is a bug in this library.
    #[track_caller]
    pub fn verify(&self) -> Report {
        match self.try_verify() {
            Ok(report) => report,
            Err(disagreement) => panic!("{disagreement}"),
        }
    }

    /// Decides the query, or says which two engines disagree.
    pub fn try_verify(&self) -> Result<Report, Disagreement> {
        let report = crate::verify::verify(&self.task)?;
        if self.task.show_warnings {
            // The system's own warnings come first, and were shown when it was loaded.
            let found = &report.system().warnings()[self.task.system.warnings().len()..];
            crate::terminal::show_warnings(self.task.origin, found.iter());
        }
        Ok(report)
    }
}

impl<K> Clone for Query<K> {
    fn clone(&self) -> Self {
        Self { task: self.task.clone(), kind: PhantomData }
    }
}

impl<K> std::fmt::Debug for Query<K> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Query").field("name", &self.task.name).finish_non_exhaustive()
    }
}
