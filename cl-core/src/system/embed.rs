//! A checked system as bytes, which is how `cl!` puts one in a program.
//!
//! One byte string compiles far faster than the expressions that would build the same data. The
//! format is private: the macro and the library that reads it are always of one version.

use super::{
    Call, CallIndex, Check, ComponentAtom, ComponentType, ComponentTypeId, Expected, Formula,
    HeadIndex, InteractionAtom, InteractionType, InteractionTypeId, Move, Parts, PortId, Predicate,
    PredicateId, Property, Rule, RuleId, StateId, StateSet, System, Var, Variable, Warning,
};
use crate::diagnostic::Location;

impl System {
    #[doc(hidden)]
    pub fn to_embedded(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.parts.write(&mut bytes);
        self.warnings.to_vec().write(&mut bytes);
        bytes
    }

    /// Takes only what `to_embedded` gave.
    #[doc(hidden)]
    pub fn from_embedded(mut bytes: &[u8]) -> Self {
        Self::new(Data::read(&mut bytes)).with_warnings(Data::read(&mut bytes))
    }
}

trait Data {
    fn write(&self, out: &mut Vec<u8>);
    fn read(input: &mut &[u8]) -> Self;
}

/// Seven bits a byte, lowest first.
impl Data for usize {
    fn write(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn read(input: &mut &[u8]) -> Self {
        let length = input.iter().take_while(|&&byte| byte >= 0x80).count() + 1;
        take(input, length).iter().rfold(0, |high, &byte| high << 7 | usize::from(byte & 0x7f))
    }
}

impl Data for String {
    fn write(&self, out: &mut Vec<u8>) {
        self.len().write(out);
        out.extend(self.as_bytes());
    }

    fn read(input: &mut &[u8]) -> Self {
        let length = usize::read(input);
        Self::from_utf8_lossy(take(input, length)).into_owned()
    }
}

fn take<'a>(input: &mut &'a [u8], length: usize) -> &'a [u8] {
    input.split_off(..length).expect("the bytes are a whole system")
}

impl<T: Data> Data for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.len().write(out);
        self.iter().for_each(|element| element.write(out));
    }

    fn read(input: &mut &[u8]) -> Self {
        (0..usize::read(input)).map(|_| T::read(input)).collect()
    }
}

impl<T: Data> Data for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        self.iter().for_each(|value| value.write(out));
    }

    fn read(input: &mut &[u8]) -> Self {
        bool::read(input).then(|| T::read(input))
    }
}

impl<A: Data, B: Data> Data for (A, B) {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(input: &mut &[u8]) -> Self {
        (A::read(input), B::read(input))
    }
}

/// Stores each type as a simpler one, given the conversions there and back.
macro_rules! converted {
    ($($ty:ty as $simple:ty: $there:expr, $back:expr;)*) => {$(
        impl Data for $ty {
            fn write(&self, out: &mut Vec<u8>) {
                let there: fn(&Self) -> $simple = $there;
                there(self).write(out);
            }

            fn read(input: &mut &[u8]) -> Self {
                let back: fn($simple) -> Self = $back;
                back(Data::read(input))
            }
        }
    )*};
}

converted! {
    bool as usize: |&flag| flag.into(), |number| number != 0;
    u32 as usize: |&number| number as usize, |number| number as u32;
    ComponentTypeId as usize: |id| id.index(), Self::new;
    InteractionTypeId as usize: |id| id.index(), Self::new;
    PredicateId as usize: |id| id.index(), Self::new;
    RuleId as usize: |id| id.index(), Self::new;
    StateId as usize: |id| id.index(), Self::new;
    PortId as usize: |id| id.index(), Self::new;
    Var as usize: |id| id.index(), Self::new;
    StateSet as Vec<StateId>: |set| set.iter().collect(), Self::from_iter;
    Expected as bool:
        |&expected| expected == Self::Proved,
        |proved| if proved { Self::Proved } else { Self::Violated };
    Property as Option<Formula>:
        |property| match property {
            Self::Deadlock => None,
            Self::Pattern(pattern) => Some(pattern.clone()),
        },
        |pattern| pattern.map_or(Self::Deadlock, Self::Pattern);
    HeadIndex as (Option<usize>, u32):
        |&index| match index {
            Self::Number(number) => (None, number),
            Self::Plus { variable, amount } => (Some(variable), amount),
        },
        |(at, amount)| at.map_or(Self::Number(amount), |variable| Self::Plus { variable, amount });
    CallIndex as (Option<usize>, u32):
        |&index| match index {
            Self::Number(number) => (None, number),
            Self::Minus { variable, amount } => (Some(variable), amount),
        },
        |(at, amount)| at.map_or(Self::Number(amount), |variable| Self::Minus { variable, amount });
}

/// Stores each struct as its fields.
macro_rules! structs {
    ($($ty:ident { $($field:ident),* })*) => {$(
        impl Data for $ty {
            fn write(&self, out: &mut Vec<u8>) {
                $(self.$field.write(out);)*
            }

            fn read(input: &mut &[u8]) -> Self {
                Self { $($field: Data::read(input)),* }
            }
        }
    )*};
}

structs! {
    Parts { component_types, interaction_types, predicates, rules, checks }
    ComponentType { name, doc, states, ports, moves, finals }
    Move { from, port, to }
    InteractionType { name, doc, ports }
    Predicate { name, doc, indices, borrowed, rules }
    Rule { predicate, indices, parameters, body }
    Check { name, doc, expected, sentence, property }
    Formula { variables, components, interactions, calls }
    Variable { name, ty }
    ComponentAtom { ty, states, var }
    InteractionAtom { ty, args }
    Call { predicate, indices, args }
    Warning { message, location, check }
    Location { line, column, end_line, end_column }
}
