//! Choosing one instance of a query: by its size or its counts, and with values for its constants.

use std::fmt::{self, Display};
use std::marker::PhantomData;

use cl_core::grammar::{Grammar, GrammarError};
use cl_core::system::symbolic::{self, Choice};
use cl_core::system::{ComponentType, ComponentTypeId, NoTables};

use super::counts::{TooMuchWork, smallest_with};
use super::design::Design;
use super::errors::NoDesign;
use super::event::Events;
use super::state::{LocalState, assert_same_spec};
use crate::options::Task;
use crate::query::Query;
use crate::tuning::monitor::{CHOICE_CELLS, CHOICES};

impl<K> Query<K> {
    /// The first instance of the query's sentence with exactly `size` components, and with the
    /// constants that its check's `with` gives. [`DesignBuilder::constant`] says which values ranged
    /// constants get.
    ///
    /// # Errors
    ///
    /// If there is none, or it is too large to build.
    ///
    /// # Panics
    ///
    /// If `E` belongs to another system.
    #[track_caller]
    pub fn instance<E: Events>(&self, size: usize) -> Result<Design<E>, NoDesign> {
        self.instance_where(size, |_| true)
    }

    /// As [`instance`](Self::instance), the first that meets a condition.
    ///
    /// # Errors
    ///
    /// If there is none, or it is too large to build.
    #[track_caller]
    pub fn instance_where<E: Events>(
        &self,
        size: usize,
        mut condition: impl FnMut(&Design<E>) -> bool,
    ) -> Result<Design<E>, NoDesign> {
        self.design().search(|grammar| {
            for instance in grammar.instances_of_size(size) {
                let design = Design::new(instance.map_err(NotFound::refused)?);
                if condition(&design) {
                    return Ok(design);
                }
            }
            let rest = match (grammar.least_size_from(size), grammar.greatest_size()) {
                (Ok(Some(next)), _) if next == size => " and meets the condition".to_owned(),
                (Ok(Some(next)), _) => format!("; the next size is {next}"),
                (Ok(None), Some(greatest)) => format!("; the largest size is {greatest}"),
                _ => String::new(),
            };
            Err(NotFound::Absent(format!("no instance has size {size}{rest}")))
        })
    }

    /// Begins to choose an instance by its counts and its constants.
    ///
    /// # Panics
    ///
    /// If `E` belongs to another system.
    #[track_caller]
    pub fn design<E: Events>(&self) -> DesignBuilder<E> {
        assert_same_spec::<E::Spec, E>(&self.task.system);
        let (task, (counts, constants, event)) = (self.task.clone(), Default::default());
        DesignBuilder { task, counts, constants, event }
    }
}

/// Chooses an instance of a query's sentence by its counts and its constants. [`Query::design`]
/// makes one.
#[derive(Clone)]
#[must_use = "this gives no design until it is built"]
pub struct DesignBuilder<E> {
    task: Task,
    counts: Vec<(ComponentTypeId, usize)>,
    constants: Vec<(String, i64)>,
    event: PhantomData<fn() -> E>,
}

/// Why one choice of constants gives no design.
enum NotFound {
    /// It has no such instance. Another choice may.
    Absent(String),
    /// It is too large or ill-formed, so the search ends.
    Refused(String),
}

impl NotFound {
    fn refused(why: impl Display) -> Self {
        Self::Refused(why.to_string())
    }
}

impl<E: Events> DesignBuilder<E> {
    /// Asks for exactly so many components of the type `T`. By default there may be any number.
    pub fn count<T: LocalState<Spec = E::Spec>>(mut self, count: usize) -> Self {
        self.counts.retain(|&(ty, _)| ty != T::COMPONENT_TYPE);
        self.counts.push((T::COMPONENT_TYPE, count));
        self
    }

    /// Gives a value to a constant that has a range in the check's `with`. The Rust constant of that
    /// name keeps its declared value.
    ///
    /// The other ranged constants keep their declared values if that is within their ranges and has
    /// such an instance. Otherwise they get the least values that do.
    pub fn constant(mut self, name: &str, value: impl Into<i64>) -> Self {
        self.constants.retain(|(other, _)| other != name);
        self.constants.push((name.to_owned(), value.into()));
        self
    }

    /// A smallest instance that is as asked.
    ///
    /// # Errors
    ///
    /// If there is none, if it is too large to build, or if a constant has no range or is outside it.
    pub fn build(&self) -> Result<Design<E>, NoDesign> {
        let counts =
            self.counts.iter().map(|&(ty, n)| format!("{n} `{}`", self.task.system[ty].name));
        let counts = Vec::from_iter(counts).join(" and ");
        self.search(|grammar| match smallest_with(grammar, &self.counts) {
            Ok(Some(instance)) => Ok(Design::new(instance)),
            Ok(None) => Err(NotFound::Absent(format!("no instance has {counts}"))),
            Err(TooMuchWork) => {
                Err(NotFound::refused("such an instance is too large to search for"))
            }
        })
    }

    /// What `find` gives for the first choice of constants for which it gives anything.
    fn search(
        &self,
        mut find: impl FnMut(&Grammar) -> Result<Design<E>, NotFound>,
    ) -> Result<Design<E>, NoDesign> {
        let Task { system, sentence, name, .. } = &self.task;
        let failure = |why: String| NoDesign(format!("`{name}`: {why}"));
        let given = self.given().map_err(failure)?;
        let found = match self.task.ranged() {
            Some(check) => self.search_choices(check, &given, find),
            None => Grammar::new(system, sentence)
                .map_err(NotFound::refused)
                .and_then(|grammar| find(&grammar))
                .map_err(|(NotFound::Absent(why) | NotFound::Refused(why))| why),
        };
        found.map_err(failure)
    }

    /// Tries the choice that has the `given` values and otherwise the declared ones, and then the
    /// least other choices with the given values. An error tells why the first of them failed.
    fn search_choices(
        &self,
        check: &symbolic::Check,
        given: &[(usize, i64)],
        mut find: impl FnMut(&Grammar) -> Result<Design<E>, NotFound>,
    ) -> Result<Design<E>, String> {
        let spec = self.task.system.symbolic();
        let preferred = check.ranges.iter().map(|range| {
            let given = given.iter().find(|&&(constant, _)| constant == range.constant);
            given.map_or(spec.constants[range.constant].value, |&(_, value)| value)
        });
        let preferred = check.choice(&Vec::from_iter(preferred));
        let others = check.least_with(given).map_while(Result::ok);
        let others = others.filter(|choice| Some(choice) != preferred.as_ref());
        let (mut first, mut tried, mut cells) = (None, 0, 0);
        for choice in preferred.clone().into_iter().chain(others).take(CHOICES) {
            let found = self.grammar(check, &choice).and_then(|grammar| {
                cells += cells_of(&grammar);
                find(&grammar)
            });
            let with = |why: String| format!("with {}, {why}", spec.choice_text(check, &choice));
            match found {
                Ok(design) => return Ok(design),
                Err(NotFound::Refused(why)) if first.is_none() => return Err(with(why)),
                Err(NotFound::Refused(_)) => break,
                Err(NotFound::Absent(why)) => _ = first.get_or_insert_with(|| with(why)),
            }
            tried += 1;
            if cells > CHOICE_CELLS {
                break;
            }
        }
        Err(match first {
            None => format!("these values are outside the ranges of `{}`", check.with),
            Some(why) if tried == 1 => why,
            Some(why) => format!("{why}; none of the {tried} choices that were tried has one"),
        })
    }

    fn grammar(&self, check: &symbolic::Check, choice: &Choice) -> Result<Grammar, NotFound> {
        let nothing = || NotFound::Absent("there is no instance".to_owned());
        let chosen =
            self.task.system.choose(check, choice, &mut |_| true).map_err(|no| match no {
                NoTables::TooLarge(flaw) | NoTables::OutOfRange(flaw) => NotFound::refused(flaw),
                NoTables::NoInstance | NoTables::Stopped => nothing(),
            })?;
        Grammar::new(&chosen.system, &chosen.sentence).map_err(|error| match error {
            GrammarError::NoInstance { .. } => nothing(),
            error => NotFound::refused(error),
        })
    }

    /// The position and the value of each constant that was given one.
    fn given(&self) -> Result<Vec<(usize, i64)>, String> {
        let ranges = self.task.ranged().map_or(&[][..], |check| &check.ranges);
        let name_of = |at: usize| self.task.system.constants()[at].name.as_str();
        let ranged = || ranges.iter().map(|range| range.constant);
        let positions = self.constants.iter().map(|(name, value)| {
            let found = ranged().find(|&at| name_of(at) == name).map(|at| (at, *value));
            found.ok_or_else(|| match Vec::from_iter(ranged().map(name_of)).join("`, `") {
                none if none.is_empty() => {
                    format!("`{name}` has no range: use a check that has `with {name} = 1..`")
                }
                names => format!("`{name}` has no range; these do: `{names}`"),
            })
        });
        positions.collect()
    }
}

/// The size of a grammar and its tables, which stands for the cost of building them.
fn cells_of(grammar: &Grammar) -> usize {
    let size = |ty: &ComponentType| ty.behaviour.locals() + ty.behaviour.all_moves().len();
    grammar.system().component_types().iter().map(size).sum::<usize>() + grammar.productions().len()
}

impl<E> fmt::Debug for DesignBuilder<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DesignBuilder").field("name", &self.task.name).finish_non_exhaustive()
    }
}
