//! The tables that are made when a spec is read: for the declared constants, and for the least
//! choice of each check. Making them is what shows that no move leaves its range.

use std::cell::Cell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::constants::{Definitions, Ranges, Settings, under};
use super::expression::Typer;
use super::least::{Least, Outline, Search};
use super::loading::Loading;
use super::names::Names;
use super::sites::Sites;
use super::spec::Spec;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::fault::{Fault, Faults};
use crate::grammar::{Grammar, GrammarError};
use crate::limits;
use crate::system::symbolic::{self, Choice};
use crate::system::{Check, Flaw, Formula, Parts, Property, System, Variant};
use crate::tables::{Cost, Items, Reason, Tabulator, constants_of};

pub(super) struct Variants {
    /// One for each distinct choice of values. The declared values come first.
    pub variants: Vec<Variant>,
    pub checks: Vec<Check>,
    /// The position of each check that has no tables, with the architectures of its least choice.
    pub outlines: Vec<(usize, Outline)>,
}

/// A variant, with a sentence and a property over its tables.
type Tables = (usize, Formula, Property);

impl Variants {
    /// A plain `with` whose tables would pass a limit is made a ranged one in `spec`.
    pub fn make(
        written: &Spec,
        definitions: &Definitions,
        names: &Names,
        spec: &mut symbolic::Spec,
        sites: &Sites,
        loading: Loading,
    ) -> Result<Self, Vec<Fault>> {
        let ran_out = Cell::new(None);
        let mut watcher = |spent| {
            ran_out.set(loading.stops_tables(spent));
            ran_out.get().is_none()
        };
        let fault = |flaw: Flaw, spec: &symbolic::Spec| match ran_out.get() {
            Some(budget) if flaw.reason == Reason::Stopped => {
                Fault { diagnostic: over_budget(budget), ..sites.fault(flaw, spec) }
            }
            _ => sites.fault(flaw, spec),
        };
        let (mut faults, mut unwatched, mut unwatched_too) =
            (Faults::default(), |_| true, |_| true);
        let mut maker =
            Maker { cost: Cost::new(&mut watcher), made: Vec::new(), known: FxHashMap::default() };
        let (mut search, mut settling) =
            (Search::new(loading, Cost::new(&mut unwatched)), Cost::new(&mut unwatched_too));
        let declared = maker.variant(spec, spec.declared()).map(|_| maker.made[0].dropped.clone());
        declared
            .unwrap_or_else(|flaws| flaws)
            .into_iter()
            .for_each(|flaw| faults.push(fault(flaw, spec)));
        faults.end_phase()?;

        let (mut checks, mut outlines) = (Vec::new(), Vec::new());
        for (at, check) in written.checks.iter().enumerate() {
            let least =
                search.least(spec, &spec.checks[at]).map_err(|flaw| vec![fault(flaw, spec)])?;
            let Least { choice, fits, mut outline } = least;
            let tables =
                if fits { maker.check(spec, &spec.checks[at], &choice) } else { Err(Vec::new()) };
            let is_too_large =
                |flaws: &[Flaw]| flaws.iter().all(|flaw| flaw.reason == Reason::TooLarge);
            match tables {
                Ok(tables) => checks.push(Check::of(spec, at, Some(tables))),
                Err(flaws) if is_too_large(&flaws) && !check.with.is_empty() => {
                    if spec.checks[at].ranges.is_empty() {
                        let typer = Typer::new(names, spec, sites);
                        let widened =
                            definitions.with(check, Ranges::EveryNumber, typer, &mut settling);
                        let Settings { ranges, constants } =
                            widened.map_err(|fault| vec![fault])?;
                        (spec.checks[at].ranges, spec.checks[at].constants) = (ranges, constants);
                        outline = search
                            .deriving(spec, &spec.checks[at])
                            .map_err(|flaw| vec![fault(flaw, spec)])?
                            .outline;
                    }
                    outlines.extend(outline.map(|outline| (at, outline)));
                    checks.push(Check::of(spec, at, None));
                }
                Err(flaws) => {
                    let (choice, is_wrong) = (
                        spec.choice_text(&spec.checks[at], &choice),
                        flaws.iter().all(|flaw| flaw.reason == Reason::Wrong),
                    );
                    flaws
                        .into_iter()
                        .for_each(|flaw| faults.push(under(check, &choice, fault(flaw, spec))));
                    // Other checks would repeat an error in the items, or one that a limit caused.
                    if !check.with.is_empty() || !is_wrong {
                        break;
                    }
                }
            }
            if maker.known.len() > limits::VARIANTS + 1 {
                faults.push(Fault::limit(
                    check.name.span,
                    "different uses of `with`",
                    limits::VARIANTS,
                ));
                break;
            }
        }
        faults.end_phase()?;
        let variants = maker
            .made
            .into_iter()
            .map(|made| Variant { values: made.values, parts: made.parts.into() });
        Ok(Self { variants: variants.collect(), checks, outlines })
    }
}

fn over_budget((resource, flag): (&str, &str)) -> Diagnostic {
    let message = format!("the {resource} budget ran out while this was tried on all its values");
    Diagnostic::new(ErrorKind::Limit, message)
        .with_hint(format!("raise `{flag}`, or make the ranges smaller"))
}

struct Maker<'a> {
    /// That of all variants together.
    cost: Cost<'a>,
    made: Vec<Made>,
    /// By the values of the constants, a position in `made` or why there is none.
    known: FxHashMap<Vec<i64>, Result<usize, Vec<Flaw>>>,
}

struct Made {
    values: Vec<i64>,
    parts: Arc<Parts>,
    dropped: Vec<Flaw>,
}

impl Maker<'_> {
    fn variant(&mut self, spec: &symbolic::Spec, values: Vec<i64>) -> Result<usize, Vec<Flaw>> {
        let known = self.known.entry(values).or_insert_with_key(|values| {
            let moves = self.cost.moves;
            let items = Tabulator::new(spec, values, &mut self.cost).items();
            let Items { parts, dropped } = items.inspect_err(|_| self.cost.moves = moves)?;
            self.made.push(Made { values: values.clone(), parts: parts.into(), dropped });
            Ok(self.made.len() - 1)
        });
        known.clone()
    }

    fn check(
        &mut self,
        spec: &symbolic::Spec,
        check: &symbolic::Check,
        choice: &Choice,
    ) -> Result<Tables, Vec<Flaw>> {
        let variant =
            self.variant(spec, constants_of(spec, check, choice).map_err(|flaw| vec![flaw])?)?;
        let Made { values, parts, dropped } = &self.made[variant];
        if check.ranges.is_empty() && !dropped.is_empty() {
            return Err(dropped.clone());
        }
        let tables =
            Tabulator::new(spec, values, &mut self.cost).check(check, &parts.component_types);
        let (sentence, property) = tables.map_err(|flaw| vec![flaw])?;
        // The least choice has architectures. If it has no instance, a start is to blame.
        if let Some(start) = dropped.iter().find(|flaw| flaw.reason == Reason::NoStart)
            && let Err(GrammarError::NoInstance { .. }) =
                Grammar::new(&System::of_tables(Arc::clone(parts)), &sentence)
        {
            return Err(vec![start.clone()]);
        }
        Ok((variant, sentence, property))
    }
}
