//! A lemma as a pattern that could follow `never`, and as a fact for people.

use cl_core::system::symbolic::{Filter, Pattern, Scope};
use cl_core::system::{self, ComponentTypeId, Expr, Kind, Operator, Sum};

use super::abstraction::Abstraction;
use super::claim::{add_atom, everybody, joined};
use super::lemma::{Lemma, Sign, Test};
use crate::arithmetic::{Definition, Formula, Formulas, Linear, Node, Var};

/// The name of a lone component whose variables a fact gives without it. No identifier has this.
const UNSPOKEN: &str = "\0";

struct Writer<'a> {
    abstraction: &'a Abstraction<'a>,
    f: &'a Formulas,
    /// The named components come first, and then the lone ones that are spoken of.
    pattern: Pattern,
    named: usize,
}

impl Lemma {
    pub fn pattern_text(&self, abstraction: &Abstraction, f: &Formulas) -> String {
        let mut writer = Writer::new(self, abstraction, f);
        let tests: Vec<&Test> =
            self.tests.iter().filter(|test| !writer.narrow_lone(test)).collect();
        let tests: Vec<Expr> = tests.into_iter().map(|test| writer.comparison(test)).collect();
        let condition = joined(Operator::And, tests);
        for (at, variable) in writer.pattern.variables.iter_mut().enumerate() {
            let is_it = |part: &Expr| matches!(part, Expr::Of(var, _) if var.index() == at);
            if !condition.as_ref().is_some_and(|condition| condition.contains(&is_it)) {
                "_".clone_into(&mut variable.name);
            }
        }
        abstraction
            .spec
            .pattern_text(&Pattern { condition: condition.map(Into::into), ..writer.pattern })
    }

    /// Such as `free + count(Client@working) == SIZE`.
    pub fn fact_text(&self, abstraction: &Abstraction, f: &Formulas) -> String {
        let (mut writer, spec) = (Writer::new(self, abstraction, f), abstraction.spec);
        let last = self.tests.last().map(Test::negated);
        let tests = self.tests[..self.tests.len().saturating_sub(1)].iter().chain(&last);
        let tests: Vec<Result<Filter, Expr>> = tests
            .map(|test| writer.lone_filter(test).ok_or_else(|| writer.comparison(test)))
            .collect();
        for at in writer.named..writer.pattern.variables.len() {
            let ty = writer.pattern.components[at].filter.ty;
            let others =
                abstraction.type_ids().filter(|&other| other != ty && abstraction[other].is_lone);
            let mut names = others.flat_map(|other| &spec[other].fields).map(|field| &field.name);
            let is_ambiguous =
                names.any(|name| spec[ty].fields.iter().any(|field| field.name == *name));
            writer.pattern.variables[at].name =
                if is_ambiguous { &spec[ty].name } else { UNSPOKEN }.to_owned();
        }
        let scope = Scope { variables: &writer.pattern.variables, ..Scope::default() };
        let text = |test: &Result<Filter, Expr>| match test {
            Ok(filter) => spec.filter_text(filter),
            Err(comparison) => {
                spec.typed_text(comparison, Kind::Bool, scope).replace(&format!("{UNSPOKEN}."), "")
            }
        };
        let mut parts: Vec<String> = tests.iter().map(text).collect();
        let atoms = writer.pattern.components[..writer.named].iter().zip(&writer.pattern.variables);
        let (filters, names): (Vec<String>, Vec<&str>) =
            atoms.map(|(atom, var)| (spec.filter_text(&atom.filter), var.name.as_str())).unzip();
        let Some(conclusion) = parts.pop() else {
            return format!("never {}", filters.join(" and another "));
        };
        let who = match (&filters[..], &names[..]) {
            ([filter], [name]) => format!("for each {filter} {name}: "),
            ([first, second], [a, b]) => {
                format!("for each {first} {a} and each other {second} {b}: ")
            }
            _ => String::new(),
        };
        match parts.is_empty() {
            true => format!("{who}{conclusion}"),
            false => format!("{who}if {}, then {conclusion}", parts.join(" and ")),
        }
    }
}

impl<'a> Writer<'a> {
    fn new(lemma: &Lemma, abstraction: &'a Abstraction, f: &'a Formulas) -> Self {
        let mut writer =
            Self { abstraction, f, pattern: Pattern::default(), named: lemma.named.len() };
        for (named, name) in lemma.named.iter().zip(["a", "b"]) {
            writer.add(name, abstraction.filter_of(named.ty, &named.classes));
        }
        writer
    }

    /// Adds an atom, on a variable with a name like this that nothing else has.
    fn add(&mut self, like: &str, filter: Filter) -> system::Var {
        let (spec, mut name) = (self.abstraction.spec, like.to_owned());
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
            name = format!("{like}{suffix}");
        }
        add_atom(&mut self.pattern, name, filter)
    }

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
    fn lone_filter(&self, test: &Test) -> Option<Filter> {
        let (term, abstraction) = (&test.term, self.abstraction);
        let factor = |count: Var| {
            term.terms().iter().find(|(var, _)| *var == count).map(|&(_, factor)| factor)
        };
        let counts =
            |ty: ComponentTypeId| abstraction[ty].classes.iter().map(|class| factor(class.count));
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

    /// Whether the test has become the filter of a lone component's atom.
    fn narrow_lone(&mut self, test: &Test) -> bool {
        let is_new = |filter: &Filter| {
            self.pattern.components.iter().all(|atom| atom.filter.ty != filter.ty)
        };
        let Some(filter) = self.lone_filter(test).filter(is_new) else { return false };
        let atom = self.lone(filter.ty).index();
        self.pattern.components[atom].filter = filter;
        true
    }

    /// What varies stands on the left, and no side has a minus sign.
    fn comparison(&mut self, test: &Test) -> Expr {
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
                    && self.is_plain(&test.term) =>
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

    fn is_plain(&self, term: &Linear) -> bool {
        term.terms().iter().all(|(var, _)| *self.f.definition(*var) == Definition::Free)
    }

    /// A constant with this value that bounds a number in the term.
    fn name_of(&self, value: i64, term: &Linear) -> Option<usize> {
        let abstraction = self.abstraction;
        let is_in_term = |var: &Var| term.terms().iter().any(|(other, _)| other == var);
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

    /// The multiples in a term, with the counts or sums of one type and factor as one, and its constant.
    fn summands(&mut self, term: &Linear) -> (Vec<(i64, Expr)>, i64) {
        let (abstraction, mut rest, mut summands) = (self.abstraction, term.clone(), Vec::new());
        let mut take = |var: Var| {
            let factor = rest.terms().iter().find(|(other, _)| *other == var)?.1;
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
                let mut by_factor = std::collections::BTreeMap::<i64, Vec<usize>>::new();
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
