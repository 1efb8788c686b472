//! The tables that are made when a spec is read. Making them is what shows that no move leaves its
//! range.
//!
//! A *variant* is one value for every constant. There is one for the declared values, and one for
//! the least choice of each check. Checks with equal values share theirs.

use std::cell::Cell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::constants::{Definitions, Ranges, Settings, in_check};
use super::expression::Typer;
use super::items::Items;
use super::least::{Least, Outline, Search};
use super::loading::{Loading, RanOut};
use super::names::Names;
use super::sites::Sites;
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::grammar::{Grammar, GrammarError};
use crate::limits;
use crate::syntax::ast;
use crate::system::symbolic::{self, Choice};
use crate::system::{Check, CheckTables, Flaw, System, Tables, Variant};
use crate::tables::{Cost, Reason, Tabulated, Tabulator, constants_of};

pub(super) struct Variants {
    /// One for each distinct choice of values. The declared values come first.
    pub variants: Vec<Variant>,
    pub checks: Vec<Check>,
    /// The position of each check that has no tables, with the architectures of its least choice.
    pub outlines: Vec<(usize, Outline)>,
}

impl Variants {
    /// A plain `with` whose tables would pass a limit is made a ranged one in `spec`.
    pub fn make(
        items: &Items,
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
        let mut unwatched = |_| true;
        let mut maker = Maker {
            definitions,
            names,
            sites,
            ran_out: &ran_out,
            search: Search::new(loading, Cost::new(&mut unwatched)),
            cost: Cost::new(&mut watcher),
            made: Vec::new(),
            known: FxHashMap::default(),
            outlines: Vec::new(),
        };
        let mut faults = Faults::default();
        let declared = maker.variant(spec, spec.declared()).map(|_| maker.made[0].dropped.clone());
        for flaw in declared.unwrap_or_else(|flaws| flaws) {
            faults.push(maker.fault(flaw, spec));
        }
        faults.end_phase()?;

        let mut checks = Vec::new();
        for (at, check) in items.checks.iter().enumerate() {
            match maker.least_tables(spec, at, check) {
                Ok(tables) => checks.push(Check::of(spec, at, tables)),
                Err(found) => {
                    // Later checks would repeat an error in the items, or one that a limit caused.
                    let would_repeat =
                        !check.with.is_empty() || found[0].diagnostic.kind() == ErrorKind::Limit;
                    found.into_iter().for_each(|fault| faults.push(fault));
                    if would_repeat {
                        break;
                    }
                }
            }
            if maker.known.len() > limits::VARIANTS + 1 {
                let what = "different uses of `with`";
                faults.push(Fault::limit(check.name.span, what, limits::VARIANTS));
                break;
            }
        }
        faults.end_phase()?;
        let variants = maker
            .made
            .into_iter()
            .map(|made| Variant { values: made.values, tables: made.tables.into() });
        Ok(Self { variants: variants.collect(), checks, outlines: maker.outlines })
    }
}

struct Maker<'a> {
    definitions: &'a Definitions,
    names: &'a Names<'a>,
    sites: &'a Sites,
    /// The caller's budget that has stopped the work, if any.
    ran_out: &'a Cell<Option<RanOut>>,
    search: Search<'a>,
    /// The limits on tables hold for all variants together.
    cost: Cost<'a>,
    made: Vec<Made>,
    /// By the values of the constants, a position in `made` or why there is none.
    known: FxHashMap<Vec<i64>, Result<usize, Vec<Flaw>>>,
    outlines: Vec<(usize, Outline)>,
}

struct Made {
    values: Vec<i64>,
    tables: Arc<Tables>,
    /// For each rule that derives nothing with these values, why.
    dropped: Vec<Flaw>,
}

impl Maker<'_> {
    fn fault(&self, flaw: Flaw, spec: &symbolic::Spec) -> Fault {
        let budget = self.ran_out.get().filter(|_| flaw.reason == Reason::Stopped);
        let fault = self.sites.fault(flaw, spec);
        let Some(RanOut { resource, flag }) = budget else { return fault };
        let message =
            format!("the {resource} budget ran out while this was tried on all its values");
        Fault::new(ErrorKind::Limit, fault.span, message)
            .hint(format!("raise `{flag}`, or make the ranges smaller"))
    }

    /// The tables of the check at this position, or `None` if its `with` takes them past a limit.
    fn least_tables(
        &mut self,
        spec: &mut symbolic::Spec,
        at: usize,
        written: &ast::Check,
    ) -> Result<Option<CheckTables>, Vec<Fault>> {
        let check = &spec.checks[at];
        let least = self.search.least(spec, check).map_err(|flaw| vec![self.fault(flaw, spec)])?;
        let Least { choice, fits, mut outline } = least;
        let is_too_large = |flaw: &Flaw| flaw.reason == Reason::TooLarge;
        match fits.then(|| self.check(spec, check, &choice)) {
            Some(Ok(tables)) => return Ok(Some(tables)),
            Some(Err(flaws)) if written.with.is_empty() || !flaws.iter().all(is_too_large) => {
                let choice = spec.choice_text(check, &choice);
                let fault = |flaw| in_check(written, &choice, self.fault(flaw, spec));
                return Err(flaws.into_iter().map(fault).collect());
            }
            _ => {}
        }
        if check.ranges.is_empty() {
            outline = self.turn_into_ranges(spec, at, written).map_err(|fault| vec![fault])?;
        }
        self.outlines.extend(outline.map(|outline| (at, outline)));
        Ok(None)
    }

    /// Makes each number that a plain `with` sets a range of one value.
    fn turn_into_ranges(
        &mut self,
        spec: &mut symbolic::Spec,
        at: usize,
        written: &ast::Check,
    ) -> Result<Option<Outline>, Fault> {
        let values = constants_of(spec, &spec.checks[at], &Choice::default())
            .map_err(|flaw| self.fault(flaw, spec))?;
        let (typer, which) =
            (Typer::new(self.names, spec, self.sites), Ranges::EveryNumber(&values));
        let Settings { ranges, constants } =
            self.definitions.with(written, which, typer, &mut Cost::new(&mut |_| true))?;
        (spec.checks[at].ranges, spec.checks[at].constants) = (ranges, constants);
        let least = self.search.deriving(spec, &spec.checks[at]);
        least.map(|least| least.outline).map_err(|flaw| self.fault(flaw, spec))
    }

    fn variant(&mut self, spec: &symbolic::Spec, values: Vec<i64>) -> Result<usize, Vec<Flaw>> {
        let known = self.known.entry(values).or_insert_with_key(|values| {
            let moves = self.cost.moves;
            let items = Tabulator::new(spec, values, &mut self.cost).items();
            let Tabulated { tables, dropped } = items.inspect_err(|_| self.cost.moves = moves)?;
            self.made.push(Made { values: values.clone(), tables: tables.into(), dropped });
            Ok(self.made.len() - 1)
        });
        known.clone()
    }

    fn check(
        &mut self,
        spec: &symbolic::Spec,
        check: &symbolic::Check,
        choice: &Choice,
    ) -> Result<CheckTables, Vec<Flaw>> {
        let variant =
            self.variant(spec, constants_of(spec, check, choice).map_err(|flaw| vec![flaw])?)?;
        let Made { values, tables, dropped } = &self.made[variant];
        if check.ranges.is_empty() && !dropped.is_empty() {
            return Err(dropped.clone());
        }
        let checked =
            Tabulator::new(spec, values, &mut self.cost).check(check, &tables.component_types);
        let (sentence, property) = checked.map_err(|flaw| vec![flaw])?;
        // Without its data, the least choice derives an instance. If with them it derives none, the
        // cause is a start that no local state meets.
        if let Some(start) = dropped.iter().find(|flaw| flaw.reason == Reason::NoStart)
            && let Err(GrammarError::NoInstance { .. }) =
                Grammar::new(&System::of_tables(Arc::clone(tables)), &sentence)
        {
            return Err(vec![start.clone()]);
        }
        Ok(CheckTables { variant, sentence, property })
    }
}
