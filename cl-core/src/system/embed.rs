//! A checked system as bytes, which is how `cl!` puts one in a program.
//!
//! One byte string compiles far faster than the expressions that would build the same data. The
//! format is private: the macro and the library that reads it are always of one version.

use std::sync::Arc;
use std::time::Duration;

use super::behaviour::Offsets;
use super::{
    Behaviour, Call, CallIndex, Case, Check, ComponentAtom, ComponentType, ComponentTypeId,
    Condition, Constant, Domain, Enum, EnumId, Expected, Expr, FairMove, Field, Filter, Formula,
    HeadIndex, InteractionAtom, InteractionType, InteractionTypeId, Kind, Label, LabelId, LocalId,
    LocalMove, LocalSet, Move, Part, Parts, Pattern, PortId, Predicate, PredicateId, Property,
    Role, Rule, RuleId, Scope, StateId, StateSet, System, Var, Variable, Warning,
};
use crate::diagnostic::Location;

impl System {
    #[doc(hidden)]
    pub fn to_embedded(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.variants.to_vec().write(&mut bytes);
        self.checks.to_vec().write(&mut bytes);
        self.locations.to_vec().write(&mut bytes);
        self.warnings.to_vec().write(&mut bytes);
        bytes
    }

    /// Takes only what `to_embedded` gave.
    #[doc(hidden)]
    pub fn from_embedded(mut bytes: &[u8]) -> Self {
        Self::new(Data::read(&mut bytes), Data::read(&mut bytes), Data::read(&mut bytes))
            .with_warnings(Data::read(&mut bytes))
    }
}

trait Data {
    fn write(&self, out: &mut Vec<u8>);
    fn read(input: &mut &[u8]) -> Self;
}

/// Seven bits a byte, lowest first.
impl Data for u64 {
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
        take(input, length).iter().rfold(0, |high, &byte| high << 7 | Self::from(byte & 0x7f))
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

impl Data for Offsets {
    fn write(&self, _: &mut Vec<u8>) {}

    fn read(_: &mut &[u8]) -> Self {
        Self::default()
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

impl<T: Data> Data for Arc<T> {
    fn write(&self, out: &mut Vec<u8>) {
        T::write(self, out);
    }

    fn read(input: &mut &[u8]) -> Self {
        Self::new(T::read(input))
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
usize as u64: |&number| number as u64, |number| number as usize;
i64 as u64: |&number| number as u64, |number| number as i64;
u16 as u64: |&number| number.into(), |number| number as u16;
Duration as (u64, u32): |time| (time.as_secs(), time.subsec_nanos()), |(s, n)| Self::new(s, n);
EnumId as usize: |id| id.index(), Self::new;
LabelId as usize: |id| id.index(), Self::new;
LocalId as usize: |id| id.index(), Self::new;
LocalSet as Vec<u64>: |set| set.words().to_vec(), Self::from_words;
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
}

/// Stores each enum as the number of its variant, and then that variant's fields.
macro_rules! enums {
    ($($ty:ident { $($tag:literal $variant:ident $(($($item:ident),*))? $({$($field:ident),*})?),* })*) => {$(
        impl Data for $ty {
            fn write(&self, out: &mut Vec<u8>) {
                match self {$(
                    Self::$variant $(($($item),*))? $({$($field),*})? => {
                        out.push($tag);
                        $($($item.write(out);)*)?
                        $($($field.write(out);)*)?
                    }
                )*}
            }

            fn read(input: &mut &[u8]) -> Self {
                match take(input, 1)[0] {
                    $($tag => {
                        $($(let $item = Data::read(input);)*)?
                        $($(let $field = Data::read(input);)*)?
                        Self::$variant $(($($item),*))? $({$($field),*})?
                    })*
                    _ => unreachable!("the bytes are a whole system"),
                }
            }
        }
    )*};
}

enums! {
    Expected { 0 Proved, 1 Violated }
    Property { 0 Deadlock, 1 DeadlockOf(filter), 2 Pattern(pattern), 3 Forever(pattern), 4 Starvation { of, until }, 5 Goal(goal) }
    Condition { 0 In(var, locals), 1 Before(a, b), 2 Same(a, b), 3 Distinct(a, b), 4 All(parts), 5 Any(parts) }
    HeadIndex { 0 Number(number), 1 Plus { variable, amount } }
    CallIndex { 0 Number(number), 1 Minus { variable, amount } }
    Kind { 0 Bool, 1 Number, 2 Enum(id) }
    Role { 0 Named(at), 1 Any, 2 All, 3 AnyReady, 4 AllReady }
    Scope { 0 Everywhere, 1 Via(link), 2 Before, 3 After }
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
    Parts { enums, constants, component_types, interaction_types, predicates, rules, uses_order }
    Enum { name, values }
    Constant { name, kind, value }
    ComponentType { name, doc, states, ports, moves, finals, fields, port_values, behaviour }
    Move { from, port, to }
    Field { name, domain, start, stride }
    Domain { kind, low, high }
    Behaviour { locals, labels, starts, moves, finals, offsets, optional, fair }
    FairMove { written, moves }
    Label { port, values }
    LocalMove { from, to }
    InteractionType { name, doc, ports, parts, values, cases }
    Part { ty, port, role, scope, values }
    Case { values, labels }
    Predicate { name, doc, is_repeat, indices, borrowed, rules }
    Rule { predicate, indices, parameters, body }
    Check { name, doc, expected, sentence, property, timeout, memory, ignored, variant }
    Formula { variables, components, interactions, calls }
    Pattern { variables, components, interactions, rest, condition, counting }
    Filter { ty, locals }
    Variable { name, ty }
    ComponentAtom { ty, locals, var }
    InteractionAtom { ty, args }
    Call { predicate, indices, args, after }
    Warning { message, location, check }
    Location { line, column, end_line, end_column }
}

impl Data for Expr {
    fn write(&self, _: &mut Vec<u8>) {
        todo!()
    }

    fn read(_: &mut &[u8]) -> Self {
        todo!()
    }
}

impl Data for crate::lower::Goal {
    fn write(&self, _: &mut Vec<u8>) {
        todo!()
    }

    fn read(_: &mut &[u8]) -> Self {
        todo!()
    }
}
