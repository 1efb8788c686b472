//! Typed expressions, filters and patterns as the language writes them.

use super::{Filter, Pattern, Spec, Taken};
use crate::system::{
    ComponentTypeId, Enum, EnumId, Expr, Kind, Operator, StateSet, Sum, Var, Variable,
};

/// What the names of an expression refer to, besides constants.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scope<'a> {
    /// The type of the component that takes the move, or that the filter speaks of.
    pub subject: Option<ComponentTypeId>,
    /// The values that the move takes.
    pub taken: &'a [Taken],
    /// The variables of the pattern.
    pub variables: &'a [Variable],
}

/// The precedence of what no operator can take apart.
const OPERAND: usize = 5;

impl Spec {
    /// The expression, in a form that reads back the same.
    pub fn expr_text(&self, expr: &Expr, scope: Scope) -> String {
        let printer = Printer { spec: self, scope };
        printer.text(expr, printer.kind(expr).unwrap_or(Kind::Number))
    }

    /// The same for an expression of a known type, which a bare `Value` does not show.
    pub fn typed_text(&self, expr: &Expr, kind: Kind, scope: Scope) -> String {
        Printer { spec: self, scope }.text(expr, kind)
    }

    /// `C@{q, r}[condition]`.
    pub fn filter_text(&self, filter: &Filter) -> String {
        let printer = Printer { spec: self, scope: Scope::default() };
        printer.filter(filter.ty, filter.states, filter.condition.as_ref().map(|c| &c.expr))
    }

    /// The pattern as it could follow `never`.
    pub fn pattern_text(&self, pattern: &Pattern) -> String {
        let name = |var: &Var| pattern.variables[var.index()].name.as_str();
        let components = (pattern.components.iter())
            .map(|atom| format!("{}({})", self.filter_text(&atom.filter), name(&atom.var)));
        let interactions = pattern.interactions.iter().map(|atom| {
            let args = Vec::from_iter(atom.args.iter().map(name));
            format!("{}({})", self[atom.ty].name, args.join(", "))
        });
        let rest = pattern.rest.iter().map(|filter| format!("all {}", self.filter_text(filter)));
        let atoms = Vec::from_iter(components.chain(interactions).chain(rest)).join(" * ");
        let scope = Scope { variables: &pattern.variables, ..Scope::default() };
        let condition = pattern.condition.as_ref();
        with_condition(atoms, condition.map(|c| self.typed_text(&c.expr, Kind::Bool, scope)))
    }
}

/// A pattern, from its atoms and its condition.
pub(crate) fn with_condition(atoms: String, condition: Option<String>) -> String {
    match condition {
        None if atoms.is_empty() => "if true".to_owned(),
        None => atoms,
        Some(condition) if atoms.is_empty() => format!("if {condition}"),
        Some(condition) => format!("{atoms} if {condition}"),
    }
}

/// A name as an expression must write it.
pub(crate) fn identifier(name: &str) -> String {
    if ["if", "true", "false"].contains(&name) { format!("r#{name}") } else { name.to_owned() }
}

/// A value of an enum. It is written `Enum::Value` if another enum has that name too, or if one of
/// the `others` in scope would hide it.
pub(crate) fn enum_value_text<'a>(
    enums: &[Enum],
    id: EnumId,
    value: i64,
    mut others: impl Iterator<Item = &'a String>,
) -> String {
    let name = &enums[id.index()].values[value as usize];
    let owners = enums.iter().filter(|each| each.values.contains(name)).count();
    if owners == 1 && others.all(|other| other != name) {
        identifier(name)
    } else {
        format!("{}::{name}", identifier(&enums[id.index()].name))
    }
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    spec: &'a Spec,
    scope: Scope<'a>,
}

impl Printer<'_> {
    fn text(self, expr: &Expr, kind: Kind) -> String {
        self.within(expr, kind, 0)
    }

    /// The text, in brackets if it binds less tightly than this.
    fn within(self, expr: &Expr, kind: Kind, precedence: usize) -> String {
        bracketed(self.converted(expr, kind), precedence)
    }

    /// A prover may add up conditions, which the language does only through an `if`.
    fn converted(self, expr: &Expr, kind: Kind) -> (String, usize) {
        if kind == Kind::Number && self.kind(expr) == Some(Kind::Bool) {
            return (format!("if {} {{ 1 }} else {{ 0 }}", self.text(expr, Kind::Bool)), 0);
        }
        self.bare(expr, kind)
    }

    /// The text, and how tightly it binds.
    fn bare(self, expr: &Expr, kind: Kind) -> (String, usize) {
        let number = |expr| self.text(expr, Kind::Number);
        let text = match expr {
            Expr::Value(value) => self.value(*value, kind),
            Expr::Constant(at) => identifier(&self.spec.constants[*at].name),
            Expr::Field(at) => identifier(&self.spec[self.subject()].fields[*at].name),
            Expr::Taken(at) => identifier(&self.scope.taken[*at].name),
            Expr::InState(states) => match self.states(self.subject(), *states) {
                _ if states.is_empty() => "false".to_owned(),
                text if text.is_empty() => "true".to_owned(),
                text => text,
            },
            Expr::Of(var, at) => {
                format!("{}.{}", self.var(*var), self.spec[self.type_of(*var)].fields[*at].name)
            }
            Expr::Order(a, b) => {
                let (a, b) = (self.var(*a), self.var(*b));
                format!("(if {a} < {b} {{ -1 }} else if {a} == {b} {{ 0 }} else {{ 1 }})")
            }
            Expr::Not(operand) => format!("!{}", self.within(operand, Kind::Bool, OPERAND)),
            Expr::Chain(first, rest) => return self.chain(first, rest, kind),
            Expr::If(arms, otherwise) => {
                let arms = arms.iter().map(|(condition, value)| {
                    let condition = self.within(condition, Kind::Bool, 0);
                    format!("if {condition} {{ {} }} else ", self.text(value, kind))
                });
                let text =
                    format!("{}{{ {} }}", String::from_iter(arms), self.text(otherwise, kind));
                return (text, 0);
            }
            Expr::Min(a, b) => format!("min({}, {})", number(a), number(b)),
            Expr::Max(a, b) => format!("max({}, {})", number(a), number(b)),
            Expr::Sum(sum) => self.sum(sum),
        };
        (text, OPERAND)
    }

    fn chain(self, first: &Expr, rest: &[(Operator, Expr)], kind: Kind) -> (String, usize) {
        let Some((operator, second)) = rest.first() else { return self.bare(first, kind) };
        if let (Expr::Order(a, b), [(_, Expr::Value(0))]) = (first, rest)
            && operator.compares()
        {
            let text = format!("{} {} {}", self.var(*a), operator.text(), self.var(*b));
            return (text, operator.precedence());
        }
        let mut left_kind = self.operands(*operator, self.kind(first), second);
        let mut left = self.converted(first, left_kind);
        for (operator, operand) in rest {
            let (level, kind) =
                (operator.precedence(), self.operands(*operator, Some(left_kind), operand));
            // Comparisons cannot be chained.
            let mut text = bracketed(left, level + usize::from(operator.compares()));
            text += &format!(" {} {}", operator.text(), self.within(operand, kind, level + 1));
            (left, left_kind) = ((text, level), result_of(*operator));
        }
        left
    }

    /// The type of both operands.
    fn operands(self, operator: Operator, left: Option<Kind>, right: &Expr) -> Kind {
        match (operator, left, self.kind(right)) {
            (Operator::And | Operator::Or, ..) => Kind::Bool,
            (Operator::Equal | Operator::Unequal, left, right)
                if left == right || left.is_none() || right.is_none() =>
            {
                left.or(right).unwrap_or(Kind::Number)
            }
            _ => Kind::Number,
        }
    }

    /// Its type, unless it is made of bare values.
    fn kind(self, expr: &Expr) -> Option<Kind> {
        Some(match expr {
            Expr::Value(_) => return None,
            Expr::Constant(at) => self.spec.constants[*at].kind,
            Expr::Field(at) => self.spec[self.subject()].fields[*at].range.kind,
            Expr::Taken(at) => self.scope.taken[*at].range.kind,
            Expr::Of(var, at) => self.spec[self.type_of(*var)].fields[*at].range.kind,
            Expr::InState(_) | Expr::Not(_) => Kind::Bool,
            Expr::Order(..) | Expr::Min(..) | Expr::Max(..) | Expr::Sum(_) => Kind::Number,
            Expr::Chain(first, rest) => match rest.last() {
                Some(last) => result_of(last.0),
                None => self.kind(first)?,
            },
            Expr::If(arms, otherwise) => {
                arms.iter().map(|arm| &arm.1).chain([&**otherwise]).find_map(|e| self.kind(e))?
            }
        })
    }

    fn value(self, value: i64, kind: Kind) -> String {
        let Kind::Enum(id) = kind else { return kind.read(&[], value).to_string() };
        let spec = self.spec;
        let fields = self.scope.subject.iter().flat_map(|&ty| &spec[ty].fields).map(|f| &f.name);
        let others = (spec.constants.iter().map(|constant| &constant.name))
            .chain(fields)
            .chain(self.scope.taken.iter().map(|taken| &taken.name))
            .chain(self.scope.variables.iter().map(|variable| &variable.name));
        enum_value_text(&spec.enums, id, value, others)
    }

    fn sum(self, Sum { ty, filter, term }: &Sum) -> String {
        let mut conjuncts = filter.conjuncts();
        conjuncts.retain(|&conjunct| *conjunct != Expr::Value(1));
        let mut states = self.spec[*ty].all_states();
        if let Some(Expr::InState(first)) = conjuncts.first() {
            states = *first;
            conjuncts.remove(0);
        }
        let filter = self.filter(*ty, states, Expr::all(conjuncts.into_iter().cloned()).as_ref());
        match term {
            Expr::Value(1) => format!("count({filter})"),
            _ => format!("sum({filter}, {})", self.of(*ty).text(term, Kind::Number)),
        }
    }

    fn filter(self, ty: ComponentTypeId, states: StateSet, condition: Option<&Expr>) -> String {
        let name = &self.spec[ty].name;
        if states.is_empty() {
            return format!("{name}[false]");
        }
        let condition = condition.map(|c| format!("[{}]", self.of(ty).text(c, Kind::Bool)));
        format!("{name}{}{}", self.states(ty, states), condition.unwrap_or_default())
    }

    /// `@idle`, `@{idle, busy}`, or nothing for all states.
    fn states(self, ty: ComponentTypeId, states: StateSet) -> String {
        let all = &self.spec[ty].states;
        match &Vec::from_iter(states.iter().map(|state| all[state.index()].as_str()))[..] {
            names if names.len() == all.len() => String::new(),
            [only] => format!("@{only}"),
            names => format!("@{{{}}}", names.join(", ")),
        }
    }

    fn of(self, subject: ComponentTypeId) -> Self {
        Self { scope: Scope { subject: Some(subject), ..self.scope }, ..self }
    }

    fn subject(self) -> ComponentTypeId {
        self.scope.subject.expect("an expression with variables has a subject")
    }

    fn var(self, var: Var) -> String {
        identifier(&self.scope.variables[var.index()].name)
    }

    fn type_of(self, var: Var) -> ComponentTypeId {
        self.scope.variables[var.index()].ty.expect("each variable of a pattern has a type")
    }
}

fn result_of(operator: Operator) -> Kind {
    let is_logical = operator.compares() || matches!(operator, Operator::And | Operator::Or);
    if is_logical { Kind::Bool } else { Kind::Number }
}

fn bracketed((text, binds): (String, usize), precedence: usize) -> String {
    if binds < precedence { format!("({text})") } else { text }
}
