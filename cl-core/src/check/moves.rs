//! Runs each written move from every local state, which both checks its ranges and tabulates it.

use super::cost::Cost;
use super::expression::Constants;
use super::filter::{Filters, when};
use super::names::Table;
use super::term::{Term, for_each_valuation, valuations};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::interner::Interner;
use crate::limits;
use crate::syntax::ast::{self, Argument, Expr, Form, Operator};
use crate::system::{
    ComponentType, ComponentTypeId, Domain, Kind, Label, LocalId, LocalMove, PortId, StateId,
};

/// The moves of one component type so far, each with the number of its label.
#[derive(Default)]
pub(super) struct Tables {
    pub labels: Interner<Label>,
    pub moves: Vec<(u32, LocalMove)>,
}

/// A move that is well typed. Its slots are the variables, and then the values that it takes.
pub(super) struct Compiled<'a> {
    written: &'a ast::Move,
    /// Each state that it leaves, with the one that it enters.
    states: Vec<(StateId, StateId)>,
    pub port: Option<PortId>,
    slots: Vec<(&'a str, Domain)>,
    values: Vec<(Term<'a>, Kind)>,
    guard: Term<'a>,
    updates: Vec<(usize, Term<'a>)>,
}

impl<'a> Compiled<'a> {
    pub fn new(
        written: &'a ast::Move,
        id: ComponentTypeId,
        ty: &ComponentType,
        filters: Filters<'a>,
        faults: &mut Faults,
    ) -> Option<Self> {
        let states = match &written.states {
            None => Some(ty.all_states().iter().map(|state| (state, state)).collect()),
            Some((from, to)) => {
                let from = filters.states(id, ty, from, faults);
                let to = filters.states(id, ty, std::slice::from_ref(to), faults);
                let to = to.and_then(|to| to.iter().next());
                from.zip(to).map(|(from, to)| from.iter().map(|from| (from, to)).collect())
            }
        };
        let mut compiled = Self {
            written,
            states: Vec::new(),
            port: written.port.as_ref().and_then(|port| filters.names.ports[id.index()].get(port)),
            slots: Vec::new(),
            values: Vec::new(),
            guard: Term::Value(1),
            updates: Vec::new(),
        };
        faults.keep(compiled.resolve(id, ty, filters))?;
        Some(Self { states: states?, ..compiled })
    }

    fn resolve(
        &mut self,
        id: ComponentTypeId,
        ty: &ComponentType,
        filters: Filters<'a>,
    ) -> Result<(), Fault> {
        let (constants, fields) = (filters.constants, &filters.names.fields[id.index()]);
        let mut scope: Table<(usize, Kind)> = filters.scope(id, ty);
        self.slots =
            fields.names().zip(&ty.fields).map(|(n, f)| (n.text.as_str(), f.domain)).collect();
        for argument in &self.written.values {
            if let Argument::Taken(name, written) = argument {
                let domain = constants.domain(written)?;
                if name.text != "_" {
                    let hint = format!("to offer the variable's value, write just {name}");
                    scope
                        .declare(name, (self.slots.len(), domain.kind))
                        .map_err(|f| f.hint(hint))?;
                }
                self.slots.push((&name.text, domain));
            }
        }
        let mut taken = (ty.fields.len()..).zip(&self.slots[ty.fields.len()..]);
        for argument in &self.written.values {
            match argument {
                Argument::Offered(expr) => {
                    let term = constants.term(expr, &mut scope);
                    self.values.push(term.map_err(|fault| suggest_taking(expr, fault))?);
                }
                Argument::Taken(..) => {
                    self.values.extend(
                        taken.next().map(|(slot, (_, domain))| (Term::Slot(slot), domain.kind)),
                    );
                }
            }
        }
        if let Some(guard) = &self.written.guard {
            self.guard = constants.term_of(Kind::Bool, guard, &mut scope)?;
        }
        for ast::Update { field: name, operator, value } in &self.written.updates {
            let field = fields.require(name, format_args!("`{}` has no variable", ty.name))?;
            let kind = ty.fields[field].domain.kind;
            if operator.is_some() && kind != Kind::Number {
                let message = format!(
                    "{name} is {}, and only a number can be added to",
                    constants.describe(kind)
                );
                return Err(Fault::new(ErrorKind::Type, name.span, message));
            }
            self.updates.push((field, constants.term_of(kind, value, &mut scope)?));
        }
        Ok(())
    }

    pub fn kinds(&self) -> Vec<Kind> {
        self.values.iter().map(|&(_, kind)| kind).collect()
    }

    pub fn tabulate(
        &self,
        ty: &ComponentType,
        constants: Constants,
        tables: &mut Tables,
        cost: &mut Cost,
    ) -> Result<(), Fault> {
        let span = self.written.span;
        let ranges = self.slots.iter().enumerate();
        let ranges: Vec<_> =
            ranges.map(|(slot, (_, d))| (slot, d.low.into(), d.high.into())).collect();
        if valuations(&ranges[ty.fields.len()..]) > limits::COMBINATIONS {
            return Err(Fault::limit(span, "combinations of values", limits::COMBINATIONS));
        }
        let terms = self.values.iter().map(|v| &v.0).chain(self.updates.iter().map(|u| &u.1));
        let size: usize = terms.chain([&self.guard]).map(Term::size).sum();
        cost.spend(span, valuations(&ranges), 2 + size + ranges.len())?;

        let (each, mut after) = (ty.locals_per_state(), vec![0; ranges.len()]);
        let offset = |slots: &[i64]| -> usize {
            let values = ty.fields.iter().zip(slots);
            values.map(|(f, &value)| (value as usize - usize::from(f.domain.low)) * f.stride).sum()
        };
        let mut label = Label { port: self.port, values: Vec::new() };
        let (mut number, mut tried): (Option<u32>, usize) = (None, 0);
        for_each_valuation(&ranges, &mut vec![0; ranges.len()], |slots| {
            tried += size;
            if tried >= BETWEEN_CLOCKS {
                tried = 0;
                cost.keep_time(span)?;
            }
            if !self.run(slots, &mut label.values, &mut after, constants)? {
                return Ok(());
            }
            let known = number.filter(|_| label.values.is_empty());
            let known = known.or_else(|| tables.labels.get(&label).map(|known| known as u32));
            let label =
                *number.insert(known.unwrap_or_else(|| tables.labels.intern(label.clone()) as u32));
            if tables.labels.len() > limits::LABELS {
                return Err(Fault::limit(
                    span,
                    "values on the ports of one component",
                    limits::LABELS,
                ));
            }
            cost.add_moves(span, self.states.len() + if known.is_none() { LABEL_COST } else { 0 })?;
            let local = |state: StateId, offset: usize| LocalId::new(state.index() * each + offset);
            let (before, after) = (offset(slots), offset(&after));
            let moves = self
                .states
                .iter()
                .map(|&(q, r)| LocalMove { from: local(q, before), to: local(r, after) });
            tables.moves.extend(moves.map(|m| (label, m)));
            Ok(())
        })
    }

    /// Whether the guard holds. If so, this gives the values on the port and those of the slots.
    fn run(
        &self,
        slots: &[i64],
        values: &mut Vec<u16>,
        after: &mut [i64],
        constants: Constants,
    ) -> Result<bool, Fault> {
        let when = |term: &Term, more: Option<usize>| {
            // A later update sees the earlier ones, so what they read matters too.
            let earlier = self.updates.iter().filter(|_| self.updates.len() > 1);
            let mut named = term.slots();
            named.extend(
                earlier.flat_map(|(field, term)| [vec![*field], term.slots()].concat()).chain(more),
            );
            when(named, &self.slots, slots, constants)
        };
        let value = |term: &Term, at: &[i64]| {
            term.value(at).map_err(|undefined| undefined.fault(&when(term, None)))
        };
        if value(&self.guard, slots)? == 0 {
            return Ok(false);
        }
        values.clear();
        for ((term, _), written) in self.values.iter().zip(&self.written.values) {
            let offered = value(term, slots)?;
            match (u16::try_from(offered), written) {
                (Err(_), Argument::Offered(expr)) => {
                    let message = format!(
                        "this offers {offered}{}, and a port carries 0 to {}",
                        when(term, None),
                        u16::MAX
                    );
                    let guard = if offered < 0 { ">= 0" } else { "<= 65535" };
                    return Err(Fault::new(ErrorKind::OutOfRange, expr.span, message)
                        .hint(format!("guard the move: `if {expr} {guard}`")));
                }
                _ => values.push(offered as u16),
            }
        }
        after.copy_from_slice(slots);
        for ((field, term), update) in self.updates.iter().zip(&self.written.updates) {
            let (old, operand) = (i128::from(after[*field]), value(term, after)?);
            let new = match update.operator {
                None => operand,
                Some(Operator::Subtract) => old.saturating_sub(operand),
                Some(_) => old.saturating_add(operand),
            };
            let domain = self.slots[*field].1;
            if !(domain.low.into()..=domain.high.into()).contains(&new) {
                return Err(leaves_range(
                    update,
                    new,
                    domain,
                    &when(term, update.operator.map(|_| *field)),
                ));
            }
            after[*field] = new as i64;
        }
        Ok(true)
    }
}

/// The steps between two looks at the clock.
const BETWEEN_CLOCKS: usize = 1 << 16;
/// A label takes about the memory of this many moves.
const LABEL_COST: usize = 16;

fn leaves_range(update: &ast::Update, new: i128, domain: Domain, when: &str) -> Fault {
    let ast::Update { field, operator, value } = update;
    let (name, Domain { low, high, .. }) = (&field.text, domain);
    let is_one = matches!(value.form, ast::Form::Number(1));
    let bound = if new < low.into() { format!(">= {low}") } else { format!("<= {high}") };
    let guard = match operator {
        Some(Operator::Add) if is_one => format!("{name} < {high}"),
        Some(_) if is_one => format!("{name} > {low}"),
        Some(operator) if matches!(value.form, ast::Form::Chain(..)) => {
            format!("{name} {} ({value}) {bound}", operator.text())
        }
        Some(operator) => format!("{name} {} {value} {bound}", operator.text()),
        None => format!("{value} {bound}"),
    };
    let message = format!("this takes {field} out of its range {low}..={high}, to {new}{when}");
    let fault = Fault::new(ErrorKind::OutOfRange, field.span, message);
    if when.is_empty() { fault } else { fault.hint(format!("guard the move: `if {guard}`")) }
}

/// An interaction binds a bare name, so a move is easily written as if it did too.
fn suggest_taking(offered: &Expr, fault: Fault) -> Fault {
    match &offered.form {
        Form::Name(name) if fault.diagnostic.hint().is_none() => {
            fault.hint(format!("to take a value, give its type: `{}: 0..=3`", name.text))
        }
        _ => fault,
    }
}
