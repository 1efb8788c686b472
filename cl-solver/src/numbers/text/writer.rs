//! Writes the linear terms of a lemma as expressions of the language.

use std::collections::BTreeMap;

use cl_core::system::symbolic::{Filter, Pattern};
use cl_core::system::{self, ComponentTypeId, Expr, Operator, Sum};

use crate::arithmetic::{Definition, Formula, Formulas, Linear, Node, Var};
use crate::numbers::abstraction::Abstraction;
use crate::numbers::claim::{add_atom, everybody, joined};
use crate::numbers::lemma::{Lemma, Sign, Test};

pub(super) struct Writer<'a> {
    abstraction: &'a Abstraction<'a>,
    f: &'a Formulas,
    /// The named components come first, and then the lone ones that are spoken of.
    pub pattern: Pattern,
    /// How many components the lemma names.
    pub named: usize,
}

impl<'a> Writer<'a> {
    pub fn new(lemma: &Lemma, abstraction: &'a Abstraction, f: &'a Formulas) -> Self {
        let mut writer =
            Self { abstraction, f, pattern: Pattern::default(), named: lemma.named.len() };
        for (named, name) in lemma.named.iter().zip(["a", "b"]) {
            writer.add(name, abstraction.filter_of(named.ty, &named.classes));
        }
        writer
    }

    /// Adds an atom, on a variable whose name is `stem`, numbered if something else has that name.
    fn add(&mut self, stem: &str, filter: Filter) -> system::Var {
        let (spec, mut name) = (self.abstraction.spec, stem.to_owned());
        let taken = || {
            let fields = spec.components.iter().flat_map(|ty| &ty.fields).map(|field| &field.name);
            (spec.constants.iter().map(|constant| &constant.name))
                .chain(spec.enums.iter().flat_map(|each| &each.values))
                .chain(fields)
                .chain(self.pattern.variables.iter().map(|variable| &variable.name))
        };
        let mut suffix = 0;
        while taken().any(|other| *other == name) {
            suffix += 1;
            name = format!("{stem}{suffix}");
        }
        add_atom(&mut self.pattern, name, filter)
    }

    /// The variable of the atom for a lone type, which is added if there is none.
    fn lone(&mut self, ty: ComponentTypeId) -> system::Var {
        let known =
            self.pattern.components.iter().find(|atom| atom.filter.ty == ty).map(|atom| atom.var);
        let spec = self.abstraction.spec;
        let initial = spec[ty].name.chars().find(char::is_ascii_alphabetic).unwrap_or('x');
        known.unwrap_or_else(|| {
            self.add(&initial.to_ascii_lowercase().to_string(), everybody(spec, ty))
        })
    }

    /// The classes that a lone component is in, if that is all that the test says.
    pub fn lone_filter(&self, test: &Test) -> Option<Filter> {
        let (term, abstraction) = (&test.term, self.abstraction);
        let counts =
            |ty: ComponentTypeId| abstraction[ty].counts().map(|count| term.factor_of(count));
        let mut lone = abstraction.type_ids().filter(|&ty| abstraction[ty].is_lone);
        let ty = lone.find(|&ty| {
            !term.terms().is_empty() && counts(ty).flatten().count() == term.terms().len()
        })?;
        let holds = counts(ty)
            .map(|factor| test.sign.admits(term.constant().saturating_add(factor.unwrap_or(0))));
        let classes: Vec<usize> =
            holds.enumerate().filter(|(_, holds)| *holds).map(|(class, _)| class).collect();
        Some(abstraction.filter_of(ty, &classes))
    }

    /// Makes the test the filter of a new atom for a lone component, and says whether it could.
    pub fn narrow_lone(&mut self, test: &Test) -> bool {
        let is_new = |filter: &Filter| {
            self.pattern.components.iter().all(|atom| atom.filter.ty != filter.ty)
        };
        let Some(filter) = self.lone_filter(test).filter(is_new) else { return false };
        let atom = self.lone(filter.ty).index();
        self.pattern.components[atom].filter = filter;
        true
    }

    /// The test as a person would write it: what varies on the left, and no minus sign on either side.
    pub fn comparison(&mut self, test: &Test) -> Expr {
        let (mut summands, mut constant) = self.summands(&test.term);
        let varying = |sign: i64| {
            summands
                .iter()
                .filter(|(factor, expr)| factor.signum() == sign && !is_constant(expr))
                .count()
        };
        let is_flipped =
            (varying(-1), summands.iter().all(|(factor, _)| *factor < 0)) > (varying(1), false);
        if is_flipped {
            summands.iter_mut().for_each(|(factor, _)| *factor = -*factor);
            constant = -constant;
        }
        let (left, right): (Vec<_>, Vec<_>) =
            summands.into_iter().partition(|(factor, _)| *factor > 0);
        let mut right: Vec<(i64, Expr)> =
            right.into_iter().map(|(factor, expr)| (-factor, expr)).collect();
        let is_named = |value: i64| self.name_of(value, &test.term).is_some();
        // `x > 0` reads better than `x >= 1`, and `x < SIZE` better than `x <= 3`.
        let is_strict = |nearer: i64| nearer == 0 || is_named(-nearer) && !is_named(-constant);
        let (operator, constant) = match (test.sign, is_flipped) {
            (Sign::Zero, _) => (Operator::Equal, constant),
            (Sign::NotZero, _) => (Operator::Unequal, constant),
            (Sign::NotNegative, false) if is_strict(constant + 1) => {
                (Operator::Greater, constant + 1)
            }
            (Sign::NotNegative, false) => (Operator::AtLeast, constant),
            (Sign::NotNegative, true) if is_strict(constant - 1) => (Operator::Less, constant - 1),
            // Counts, sums and numbers are never negative.
            (Sign::NotNegative, true)
                if constant == 0
                    && right.is_empty()
                    && self.named == 0
                    && self.f.has_only_free_variables(&test.term) =>
            {
                (Operator::Equal, 0)
            }
            (Sign::NotNegative, true) => (Operator::AtMost, constant),
        };
        let name = self.name_of(-constant, &test.term);
        right.extend(name.map(|at| (1, Expr::Constant(at))));
        let right = total(right, if name.is_some() { 0 } else { -constant });
        Expr::Chain(total(left, 0).into(), vec![(operator, right)])
    }

    /// A constant with this value that bounds a number in the term.
    fn name_of(&self, value: i64, term: &Linear) -> Option<usize> {
        let abstraction = self.abstraction;
        let is_in_term = |&var: &Var| term.factor_of(var).is_some();
        abstraction.type_ids().find_map(|id| {
            let ty = &abstraction[id];
            ty.numbers.iter().enumerate().find_map(|(at, number)| {
                let mut own = [&number.var, &number.second]
                    .into_iter()
                    .chain(ty.classes.iter().filter_map(|c| c.sums.get(at)));
                match abstraction.spec[id].fields[number.field].range.high.expr {
                    Expr::Constant(name)
                        if value > 1 && number.high == value.into() && own.any(is_in_term) =>
                    {
                        Some(name)
                    }
                    _ => None,
                }
            })
        })
    }

    /// The multiples in a term, and its constant. The counts of the classes of one type that have the
    /// same factor become one `count(…)`, and likewise their sums.
    fn summands(&mut self, term: &Linear) -> (Vec<(i64, Expr)>, i64) {
        let (abstraction, mut rest, mut summands) = (self.abstraction, term.clone(), Vec::new());
        let mut take = |var: Var| {
            let factor = rest.factor_of(var)?;
            rest.add_multiple(-factor, &var.into());
            Some(factor)
        };
        for slot in 0..self.named {
            for number in &abstraction[self.pattern.components[slot].filter.ty].numbers {
                summands.extend(
                    take(number.in_slot(slot))
                        .map(|factor| (factor, Expr::Of(system::Var::new(slot), number.field))),
                );
            }
        }
        for ty in abstraction.type_ids().filter(|&ty| abstraction[ty].is_lone) {
            for number in &abstraction[ty].numbers {
                summands.extend(
                    take(number.var).map(|factor| (factor, Expr::Of(self.lone(ty), number.field))),
                );
            }
        }
        for (id, ty) in abstraction.type_ids().zip(&abstraction.types) {
            for number in
                [None].into_iter().chain((0..ty.numbers.len()).filter(|_| !ty.is_lone).map(Some))
            {
                let mut by_factor = BTreeMap::<i64, Vec<usize>>::new();
                for (at, class) in ty.classes.iter().enumerate() {
                    if let Some(factor) =
                        take(number.map_or(class.count, |number| class.sums[number]))
                    {
                        by_factor.entry(factor).or_default().push(at);
                    }
                }
                for (factor, classes) in by_factor {
                    let Filter { states, condition, .. } = abstraction.filter_of(id, &classes);
                    let filter = joined(
                        Operator::And,
                        [Expr::InState(states)].into_iter().chain(condition.map(|c| c.expr)),
                    );
                    let term = number
                        .map_or(Expr::Value(1), |number| Expr::Field(ty.numbers[number].field));
                    summands
                        .extend(filter.map(|filter| {
                            (factor, Expr::Sum(Sum { ty: id, filter, term }.into()))
                        }));
                }
            }
        }
        let mut constant = rest.constant();
        for &(var, factor) in rest.terms() {
            let ranged = abstraction.ranged.iter().position(|&ranged| ranged == var);
            let named =
                || abstraction.constants.iter().position(|value| value.terms() == [(var, 1)]);
            let name = ranged.map(|at| abstraction.check.ranges[at].constant).or_else(named);
            constant -= name.map_or(0, |at| factor * abstraction.constants[at].constant());
            summands.push((factor, name.map_or_else(|| self.defined(var), Expr::Constant)));
        }
        (summands, constant)
    }

    fn term(&mut self, term: &Linear) -> Expr {
        let (summands, constant) = self.summands(term);
        total(summands, constant)
    }

    fn defined(&mut self, var: Var) -> Expr {
        match self.f.definition(var) {
            Definition::Free => unreachable!(
                "a lemma speaks only of quantities and of the components that it names"
            ),
            Definition::Choice { condition, then, otherwise } => Expr::If(
                vec![(self.formula(*condition), self.term(then))],
                self.term(otherwise).into(),
            ),
            Definition::Min(a, b) => Expr::Min(self.term(a).into(), self.term(b).into()),
            Definition::Quotient(dividend, divisor) => Expr::Chain(
                self.term(dividend).into(),
                vec![(Operator::Divide, Expr::Value(*divisor))],
            ),
        }
    }

    fn formula(&mut self, formula: Formula) -> Expr {
        let is_negated = formula.is_negated();
        match self.f.node(formula) {
            Node::Boolean => unreachable!("a guard has no free truth value"),
            Node::AtMostZero(term) => {
                let test = Test { term: -term, sign: Sign::NotNegative };
                self.comparison(&if is_negated { test.negated() } else { test })
            }
            Node::And(parts) => {
                let parts: Vec<Expr> =
                    parts.iter().map(|part| self.formula(part.negated_if(is_negated))).collect();
                joined(if is_negated { Operator::Or } else { Operator::And }, parts)
                    .unwrap_or(Expr::Value((!is_negated).into()))
            }
        }
    }
}

fn is_constant(expr: &Expr) -> bool {
    !expr.contains(&|part| matches!(part, Expr::Of(..) | Expr::Sum(_)))
}

fn total(mut summands: Vec<(i64, Expr)>, constant: i64) -> Expr {
    summands.extend(
        (constant != 0).then(|| (constant.signum(), Expr::Value(constant.saturating_abs()))),
    );
    summands.sort_by_key(|(factor, _)| *factor < 0);
    let mut parts = summands
        .into_iter()
        .map(|(factor, expr)| {
            let operator = if factor < 0 { Operator::Subtract } else { Operator::Add };
            match factor.saturating_abs() {
                1 => (operator, expr),
                size => (
                    operator,
                    Expr::Chain(Expr::Value(size).into(), vec![(Operator::Multiply, expr)]),
                ),
            }
        })
        .peekable();
    let first = parts
        .next_if(|(operator, _)| *operator == Operator::Add)
        .map_or(Expr::Value(0), |(_, expr)| expr);
    let rest: Vec<(Operator, Expr)> = parts.collect();
    if rest.is_empty() { first } else { Expr::Chain(first.into(), rest) }
}
