//! Points, boxes and curves in the plane. As in SVG, y grows downward.

use std::fmt;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The unit vector at this angle.
    pub fn towards(angle: f64) -> Self {
        Self::new(angle.cos(), angle.sin())
    }

    pub fn mean(points: impl ExactSizeIterator<Item = Self>) -> Self {
        let share = 1.0 / points.len().max(1) as f64;
        points.fold(Self::default(), |sum, point| sum + point * share)
    }

    pub fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    pub fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    pub fn unit(self) -> Self {
        Self::towards(self.angle())
    }

    /// A quarter turn of this vector.
    pub fn normal(self) -> Self {
        Self::new(self.y, -self.x)
    }

    pub fn lerp(self, other: Self, t: f64) -> Self {
        self + (other - self) * t
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} {:.1}", self.x, self.y)
    }
}

/// An upright box.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rect {
    pub centre: Point,
    pub size: Point,
}

impl Rect {
    pub fn point(centre: Point) -> Self {
        Self { centre, size: Point::default() }
    }

    /// The least box that holds all of these.
    pub fn around(boxes: impl IntoIterator<Item = Self>) -> Self {
        let union = |a: Self, b: Self| {
            let low = Point::new(a.low().x.min(b.low().x), a.low().y.min(b.low().y));
            let high = Point::new(a.high().x.max(b.high().x), a.high().y.max(b.high().y));
            Self { centre: low.lerp(high, 0.5), size: high - low }
        };
        boxes.into_iter().reduce(union).unwrap_or_default()
    }

    pub fn low(self) -> Point {
        self.centre - self.size * 0.5
    }

    pub fn high(self) -> Point {
        self.centre + self.size * 0.5
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { size: self.size + Point::new(margin, margin) * 2.0, ..self }
    }

    pub fn overlaps(self, other: Self) -> bool {
        let (apart, reach) = (self.centre - other.centre, (self.size + other.size) * 0.5);
        apart.x.abs() < reach.x && apart.y.abs() < reach.y
    }

    /// How far a copy of the box must move along a unit vector to be clear of it.
    pub fn clearance(self, direction: Point) -> f64 {
        (self.size.x / direction.x.abs()).min(self.size.y / direction.y.abs())
    }

    /// How far the box reaches from its centre, measured along a unit vector.
    pub fn reach(self, direction: Point) -> f64 {
        (self.size.x * direction.x.abs() + self.size.y * direction.y.abs()) / 2.0
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub struct Curve(pub [Point; 4]);

impl Curve {
    /// The parabola from `from` to `to` whose middle is `through`.
    pub fn arc(from: Point, through: Point, to: Point) -> Self {
        let control = from.lerp(to, 0.5).lerp(through, 2.0);
        Self([from, from.lerp(control, 2.0 / 3.0), to.lerp(control, 2.0 / 3.0), to])
    }

    pub fn at(self, t: f64) -> Point {
        self.blossom(t, t, t)
    }

    /// Points along it, close enough together to stand for it.
    pub fn samples(self) -> [Rect; 33] {
        std::array::from_fn(|k| Rect::point(self.at(k as f64 / 32.0)))
    }

    /// The part between two values of the parameter.
    pub fn between(self, s: f64, t: f64) -> Self {
        Self([(s, s, s), (s, s, t), (s, t, t), (t, t, t)].map(|(u, v, w)| self.blossom(u, v, w)))
    }

    /// The curve's polar form: de Casteljau's algorithm, with its own parameter in each round.
    fn blossom(self, u: f64, v: f64, w: f64) -> Point {
        let [a, b, c, d] = self.0;
        let (a, b, c) = (a.lerp(b, u), b.lerp(c, u), c.lerp(d, u));
        a.lerp(b, v).lerp(b.lerp(c, v), w)
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b, c, d] = self.0;
        write!(f, "M{a}C{b} {c} {d}")
    }
}
