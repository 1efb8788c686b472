//! A checked system as bytes, which is how `cl!` puts one in a program.
//!
//! One byte string compiles far faster than the expressions that would build the same data. The
//! bytes hold the symbolic spec, whose length follows that of the text, and no tables. The
//! format is private: the macro and the library that reads it are always of one version.

use std::sync::OnceLock;
use std::time::Duration;

use super::symbolic::{
    Attributes, Call, Check, Component, ComponentAtom, Copies, Fairness, Field, Filter, Formula,
    Index, Interaction, Move, Pattern, Property, Range, Ranged, Rule, Site, Spec, Taken, Update,
    Written,
};
use super::{
    ComponentTypeId, Constant, Enum, EnumId, Expected, Expr, InteractionAtom, InteractionTypeId,
    Kind, Lint, Lints, Operator, Part, PortId, Predicate, PredicateId, Role, RuleId, Scope, Shared,
    StateId, StateSet, Sum, System, Var, Variable, Variant, Warning,
};
use crate::diagnostic::{File, Location};
use crate::tables;

impl System {
    #[doc(hidden)]
    pub fn to_embedded(&self) -> Vec<u8> {
        let (Shared { spec, variants, checks, locations, files }, mut bytes) =
            (&*self.shared, Vec::new());
        spec.write(&mut bytes);
        Vec::from_iter(variants.iter().map(|variant| variant.values.clone())).write(&mut bytes);
        Vec::from_iter(checks.iter().map(|check| check.variant)).write(&mut bytes);
        locations.write(&mut bytes);
        Vec::from_iter(files.iter().map(|file| file.name.clone())).write(&mut bytes);
        self.warnings.to_vec().write(&mut bytes);
        bytes
    }

    /// Takes only what `to_embedded` gave.
    #[doc(hidden)]
    pub fn from_embedded(mut bytes: &[u8]) -> Self {
        let input = &mut bytes;
        let (spec, values) = (Spec::read(input), Vec::<Vec<i64>>::read(input));
        let checks = tables::flawless_checks(&spec, &values, &Vec::read(input));
        let variants = values.into_iter().map(|values| Variant { values, tables: OnceLock::new() });
        let locations = Data::read(input);
        let files = Vec::read(input).into_iter().map(|name| File { name, text: String::new() });
        let (variants, files) = (variants.collect(), files.collect());
        Self::declared(Shared { spec, variants, checks, locations, files })
            .with_warnings(Data::read(input))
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

impl<T: Data> Data for Box<T> {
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
Duration as (u64, u32): |time| (time.as_secs(), time.subsec_nanos()), |(s, n)| Self::new(s, n);
EnumId as usize: |id| id.index(), Self::new;
bool as usize: |&flag| flag.into(), |number| number != 0;
u32 as usize: |&number| number as usize, |number| number as u32;
ComponentTypeId as usize: |id| id.index(), Self::new;
InteractionTypeId as usize: |id| id.index(), Self::new;
PredicateId as usize: |id| id.index(), Self::new;
RuleId as usize: |id| id.index(), Self::new;
StateId as usize: |id| id.index(), Self::new;
PortId as usize: |id| id.index(), Self::new;
Var as usize: |id| id.index(), Self::new;
Site as u32: |site| site.0, Self;
Lints as u32: |lints| lints.0, Self;
Lint as usize: |&lint| lint as usize, |at| Self::ALL[at];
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
    Property { 0 Deadlock, 1 DeadlockOf(filter), 2 Pattern(pattern), 3 Forever(pattern), 4 Starvation { of, until } }
    Expr {
        0 Value(value), 1 Constant(at), 2 Field(at), 3 Taken(at), 4 InState(states), 5 Of(var, at),
        6 Order(a, b), 7 Not(operand), 8 Chain(first, rest), 9 If(arms, otherwise), 10 Min(a, b),
        11 Max(a, b), 12 Sum(sum)
    }
    Operator {
        0 Or, 1 And, 2 Equal, 3 Unequal, 4 AtMost, 5 AtLeast, 6 Less, 7 Greater, 8 Add, 9 Subtract,
        10 Multiply, 11 Divide, 12 Remainder
    }
    Index { 0 Value(value), 1 Variable { variable, amount } }
    Copies { 0 Exactly, 1 AtLeast, 2 Between }
    Fairness { 0 May, 1 Plain, 2 Fair }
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
    Spec { enums, constants, components, interactions, predicates, rules, checks, uses_order }
    Enum { name, values }
    Constant { name, kind, value }
    Written { expr, text, site }
    Sum { ty, filter, term }
    Component { name, doc, site, template, states, ports, port_values, fields, moves, finals }
    Range { kind, low, high }
    Field { name, range, start }
    Move { head, site, fairness, states, port, taken, values, guard, updates }
    Taken { name, range }
    Update { field, site, operator, operand }
    Interaction { name, doc, site, ports, parts, values, fixed }
    Part { ty, port, role, scope, values }
    Predicate { name, doc, is_repeat, indices, borrowed, rules }
    Rule { predicate, site, indices, parameters, body }
    Check { name, doc, site, expected, with, ranges, constants, sentence, property, attributes }
    Attributes { timeout, memory, work, ignore, denies_warnings, allowed }
    Ranged { constant, site, low, high }
    Formula { variables, components, interactions, calls }
    Pattern { variables, components, interactions, rest, condition }
    Filter { ty, states, condition, site }
    Variable { name, ty }
    ComponentAtom { filter, var }
    InteractionAtom { ty, args }
    Call { predicate, indices, args, after, copies }
    Warning { lint, message, location, file, check }
    Location { file, line, column, end_line, end_column }
}
