//! Random constants, types and expressions.
//!
//! If there are constants, `K0` is 1 or 2, `K1` is a Boolean, and `K2` is a number made from them.

use crate::rng::Rng;
use crate::spec::{Expr, Filter, Op, Spec, Type};

pub const COMPARISONS: [Op; 6] = [Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Gt, Op::Ge];

/// Declares the constants and enums, and returns other values for some of the constants.
pub fn declare(rng: &mut Rng, spec: &mut Spec) -> Vec<(usize, Expr)> {
    spec.enums = (0..rng.pick(&[0, 0, 1, 1, 2])).map(|_| rng.within(2..=3)).collect();
    if rng.chance(50) {
        return Vec::new();
    }
    let (size, flag) = (rng.pick(&[1, 2]), rng.chance(50));
    let derived = match rng.chance(50) {
        true => Expr::Number(3).op(Op::Sub, Expr::Constant(0)),
        false => Expr::If(Box::new([Expr::Constant(1), Expr::Constant(0), Expr::Number(1)])),
    };
    spec.constants = vec![Expr::Number(size), Expr::Bool(flag), derived];
    let mut with = vec![(0, Expr::Number(3 - size)), (1, Expr::Bool(!flag)), (2, Expr::Number(2))];
    rng.shuffle(&mut with);
    with.truncate(rng.within(1..=2));
    with
}

/// 1 or 2, often as a constant.
pub fn small(rng: &mut Rng, spec: &Spec) -> Expr {
    match !spec.constants.is_empty() && rng.chance(60) {
        true => Expr::Constant(rng.pick(&[0, 2])),
        false => Expr::Number(rng.pick(&[1, 2])),
    }
}

/// A type of at most three values.
pub fn any_type(rng: &mut Rng, spec: &Spec) -> Type {
    match rng.below(10) {
        0..3 => Type::Bool,
        3..6 if !spec.enums.is_empty() => Type::Enum(rng.below(spec.enums.len())),
        6 => Type::Range(Expr::Number(1), small(rng, spec).op(Op::Add, Expr::Number(1))),
        _ => Type::Range(Expr::Number(0), small(rng, spec)),
    }
}

/// A value of the type that needs no variable.
pub fn literal(rng: &mut Rng, spec: &Spec, ty: &Type) -> Expr {
    match ty {
        Type::Bool => Expr::Bool(rng.chance(50)),
        Type::Enum(ty) => Expr::Value(*ty, rng.below(spec.enums[*ty])),
        Type::Range(low, high) => rng.pick(&[low, low, high, &Expr::Number(1)]).clone(),
    }
}

/// Some states of a component type, usually one, and perhaps a condition on its variables.
pub fn filter(rng: &mut Rng, spec: &Spec, ty: usize) -> Filter {
    let names = Names::of(spec, ty);
    let tested = !names.all.is_empty() && (spec.components[ty].states == 0 || rng.chance(60));
    let condition = tested.then(|| names.condition(rng));
    let states = if tested && rng.chance(40) { Vec::new() } else { states(rng, spec, ty) };
    Filter { ty, states, condition }
}

/// Usually one state, and otherwise several. None if the type declares none.
pub fn states(rng: &mut Rng, spec: &Spec, ty: usize) -> Vec<usize> {
    let all = 0..spec.components[ty].states;
    let (one, more) = (rng.any(all.clone()), rng.pick(&[0, 0, 50]));
    all.filter(|&state| Some(state) == one || rng.chance(more)).collect()
}

/// What an expression may speak of.
pub struct Names<'a> {
    pub spec: &'a Spec,
    pub all: Vec<(Expr, Type)>,
}

impl<'a> Names<'a> {
    /// The variables of a component type.
    pub fn of(spec: &'a Spec, ty: usize) -> Self {
        let variables = spec.components[ty].variables.iter().enumerate();
        Self { spec, all: variables.map(|(at, v)| (Expr::Variable(at), v.ty.clone())).collect() }
    }

    /// A name of this kind of type if there is one, and otherwise a literal.
    fn name(&self, rng: &mut Rng, ty: &Type) -> Expr {
        let name = rng.any(self.all.iter().filter(|name| name.1.agrees(ty)));
        name.map_or_else(|| literal(rng, self.spec, ty), |name| name.0.clone())
    }

    /// A Boolean expression that has a value whatever the names stand for.
    pub fn condition(&self, rng: &mut Rng) -> Expr {
        match rng.below(20) {
            0 | 1 => self.condition(rng).op(Op::And, self.condition(rng)),
            2 | 3 => self.condition(rng).op(Op::Or, self.condition(rng)),
            4 => Expr::Not(Box::new(self.condition(rng))),
            _ => self.test(rng),
        }
    }

    fn test(&self, rng: &mut Rng) -> Expr {
        let flag =
            if self.spec.constants.is_empty() { Expr::Bool(true) } else { Expr::Constant(1) };
        let name = rng.any(&self.all).filter(|_| rng.chance(95));
        let Some((name, ty)) = name.cloned() else { return flag };
        let other = Some(self.name(rng, &ty)).filter(|other| *other != name && rng.chance(50));
        let other = other.unwrap_or_else(|| literal(rng, self.spec, &ty));
        match ty {
            Type::Bool if rng.chance(40) => name,
            Type::Bool if rng.chance(60) => Expr::Not(Box::new(name)),
            Type::Range(..) if rng.chance(20) => {
                let op = rng.pick(&[Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem]);
                let mut left = name.op(op, small(rng, self.spec));
                if rng.chance(40) {
                    left = match rng.pick(&[Op::Add, Op::Sub, Op::Mul]) {
                        op if rng.chance(50) => left.op(op, Expr::Number(1)),
                        op => Expr::Number(2).op(op, left),
                    };
                }
                left.op(rng.pick(&COMPARISONS), other)
            }
            Type::Range(..) if rng.chance(50) => name.op(rng.pick(&COMPARISONS), other),
            _ => name.op(rng.pick(&[Op::Eq, Op::Eq, Op::Ne]), other),
        }
    }

    /// An expression of this kind of type. A number may well be out of its range.
    pub fn value(&self, rng: &mut Rng, ty: &Type) -> Expr {
        match (rng.below(10), ty) {
            (0, _) => {
                Expr::If(Box::new([self.condition(rng), self.value(rng, ty), self.value(rng, ty)]))
            }
            (1 | 2, Type::Bool) => self.condition(rng),
            (1, Type::Range(_, high)) => {
                let next = self.name(rng, ty).op(Op::Add, Expr::Number(1));
                next.op(Op::Rem, high.clone().op(Op::Add, Expr::Number(1)))
            }
            (2, Type::Range(_, high)) => {
                high.clone().op(rng.pick(&[Op::Sub, Op::Div]), self.name(rng, ty))
            }
            (3..7, _) => self.name(rng, ty),
            _ => literal(rng, self.spec, ty),
        }
    }
}
