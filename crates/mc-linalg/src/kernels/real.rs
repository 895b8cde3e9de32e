//! Single and double precision behind one trait, so that a kernel is written once for both.

use bytemuck::Pod;
use pulp::Simd;

/// `f32` or `f64`, and the arithmetic on SIMD vectors of it.
pub(crate) trait Real: Pod + Send + Sync {
    type Vector<S: Simd>: Pod;

    /// A pivot is raised to this share of its diagonal entry, and to the second number, which keeps a singular system's
    /// solution finite.
    const LEAST_PIVOT: (f64, f64);

    fn of(value: f64) -> Self;
    fn to_f64(self) -> f64;
    fn splat<S: Simd>(simd: S, value: Self) -> Self::Vector<S>;
    fn add<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn sub<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn mul<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn div<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn max<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn sqrt<S: Simd>(simd: S, a: Self::Vector<S>) -> Self::Vector<S>;
    /// `sum + a * b`.
    fn mul_add<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>, sum: Self::Vector<S>) -> Self::Vector<S>;
    /// `sum - a * b`.
    fn mul_sub<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>, sum: Self::Vector<S>) -> Self::Vector<S>;

    /// A vector with this value in each lane.
    #[inline(always)]
    fn all<S: Simd>(simd: S, value: f64) -> Self::Vector<S> {
        Self::splat(simd, Self::of(value))
    }
}

macro_rules! real {
    ($real:ty, $vector:ident, $least:expr, $splat:ident, $($ours:ident($($operand:ident),+) = $theirs:ident),+) => {
        impl Real for $real {
            type Vector<S: Simd> = S::$vector;

            const LEAST_PIVOT: (f64, f64) = $least;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn splat<S: Simd>(simd: S, value: Self) -> S::$vector {
                simd.$splat(value)
            }

            $(
                #[inline(always)]
                fn $ours<S: Simd>(simd: S, $($operand: S::$vector),+) -> S::$vector {
                    simd.$theirs($($operand),+)
                }
            )+
        }
    };
}

real! {
    f32, f32s, (1e-6, 1e-30), splat_f32s,
    add(a, b) = add_f32s, sub(a, b) = sub_f32s, mul(a, b) = mul_f32s, div(a, b) = div_f32s, max(a, b) = max_f32s,
    sqrt(a) = sqrt_f32s, mul_add(a, b, sum) = mul_add_e_f32s, mul_sub(a, b, sum) = negate_mul_add_e_f32s
}

real! {
    f64, f64s, (1e-13, 1e-200), splat_f64s,
    add(a, b) = add_f64s, sub(a, b) = sub_f64s, mul(a, b) = mul_f64s, div(a, b) = div_f64s, max(a, b) = max_f64s,
    sqrt(a) = sqrt_f64s, mul_add(a, b, sum) = mul_add_e_f64s, mul_sub(a, b, sum) = negate_mul_add_e_f64s
}
