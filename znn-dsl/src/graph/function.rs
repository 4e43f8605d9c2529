//! The entry-wise functions. Each is the function of its name in [`znn_engine::kernel::function`],
//! which constant folding, the interpreter and generated code all call.

use num_complex::Complex64;
use znn_engine::kernel::function;
use znn_engine::number::Scalar;

/// Declares an enum of functions, and a macro that runs some code with the one that a value names.
/// Those after the semicolon change the kind of number, so their users spell them out.
macro_rules! functions {
    ($d:tt $(#[$doc:meta])* $enum:ident, $with:ident: $($variant:ident $name:ident),*; $($other:ident $other_name:ident),*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(missing_docs, reason = "each is named after its kernel")]
        pub enum $enum { $($variant,)* $($other,)* }

        impl $enum {
            /// The name of its kernel.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($name),)*
                    $(Self::$other => stringify!($other_name),)*
                }
            }
        }

        macro_rules! $with {
            ($d value:expr, |$d function:ident| $d body:expr $d(, $d pattern:pat => $d arm:expr)*) => {
                match $d value {
                    $($crate::graph::$enum::$variant => {
                        let $d function = znn_engine::kernel::function::$name;
                        $d body
                    })*
                    $d($d pattern => $d arm,)*
                }
            };
        }
        pub(crate) use $with;
    };
}

functions! {$
    /// A function of one number.
    Unary, with_unary: Neg neg, Conj conj, Sin sin, Cos cos, Tan tan, Asin asin, Acos acos,
    Atan atan, Sinh sinh, Cosh cosh, Tanh tanh, Exp exp, Log log, Sqrt sqrt, Sign sign, Step step;
    Re re, Im im, Abs abs, Complex complex
}

functions! {$
    /// A function of two numbers.
    Binary, with_binary: Add add, Sub sub, Mul mul, Div div, GuardedMul guarded_mul, Pow pow,
    Atan2 atan2, Min min, Max max;
}

impl Unary {
    /// Whether the result is complex, given whether the argument is.
    pub fn gives_complex(self, complex: bool) -> bool {
        self == Self::Complex || (complex && !matches!(self, Self::Re | Self::Im | Self::Abs))
    }

    pub(crate) fn apply<S: Scalar<Real = f64>>(self, a: S) -> Complex64 {
        with_unary!(self, |function| function(a).to_complex(),
            Self::Re | Self::Complex => function::re(a).into(),
            Self::Im => function::im(a).into(),
            Self::Abs => function::abs(a).into())
    }
}

impl Binary {
    pub(crate) fn apply<S: Scalar<Real = f64>>(self, a: S, b: S) -> Complex64 {
        with_binary!(self, |function| function(a, b).to_complex())
    }
}
