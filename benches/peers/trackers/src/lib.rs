//! The trackers that znn generates for the workloads.

// With few workloads turned on, parts of this crate go unused.
#![cfg_attr(not(feature = "all"), allow(unused))]

#[cfg(feature = "scaling")]
mod interpreted;

use bytemuck::Pod;
use harness::{Answer, Contender, Entry, Flow, Role, Workload};
use znn_runtime::Formula;

/// Compiles a model in a module of its own, and enters it. Inputs and unknowns are listed in the
/// order of the workload.
macro_rules! tracker {
    ({ $($source:tt)+ } $Model:ident($($input:ident),+) -> $first:ident $(, $second:ident)?) => {{
        mod generated {
            znn_macros::znn_model!($($source)+);
        }

        struct Ours {
            tracker: generated::$Model,
            is_even: bool,
        }

        impl Contender for Ours {
            #[inline(always)]
            fn step(&mut self, stamp: f64, mut sample: &[f64]) -> Answer<'_> {
                $(let $input = take(&mut sample);)+
                let next = if self.is_even {
                    self.tracker.step($($input),+)
                } else {
                    self.tracker.step_at(stamp, $($input),+)
                };
                let Ok(next) = next else { return [&[], &[]] };
                [numbers(&next.$first), [$(numbers(&next.$second),)? &[]][0]]
            }
        }

        with_each_formula(|flow, formula| {
            let settings = generated::$Model::SETTINGS.tau(flow.tau).formula(formula);
            let tracker = generated::$Model::with_settings(settings).expect("stable settings");
            Ours { tracker, is_even: flow.data.is_even() }
        })
    }};
}

/// Picks among the sizes of the comparison, and then those that only the scaling run needs.
macro_rules! sized {
    ($n:ident, [$($size:tt),+], [$($further:tt),+], $file:tt, $($signature:tt)+) => {
        sized!(@pick $n, [$($size),+], [$($further),+], $file, { $($signature)+ })
    };
    (@pick $n:ident, [$($size:tt),+], [$($further:tt),+], $file:tt, $signature:tt) => {
        match $n {
            $($size => sized!(@one $size, $file, $signature),)+
            $(#[cfg(feature = "scaling")] $further => sized!(@one $further, $file, $signature),)+
            _ => Vec::new(),
        }
    };
    (@one $size:tt, $file:tt, { $($signature:tt)+ }) => {
        tracker!({ file = $file, n = $size } $($signature)+)
    };
}

/// Our contenders for a workload at size `n`, as far as they are compiled in.
pub fn entries(workload: Workload, n: usize) -> impl Iterator<Item = Entry> {
    let entries = generated(workload, n).into_iter();
    #[cfg(feature = "scaling")]
    let entries = entries.chain(interpreted::entry(workload, n));
    entries
}

fn generated(workload: Workload, n: usize) -> Vec<Entry> {
    match workload {
        #[cfg(feature = "sylvester")]
        Workload::Sylvester => {
            sized!(n, [3, 8, 32, 128], [64, 256], "../models/sylvester.znn", Sylvester(a, b, c) -> X)
        }
        #[cfg(feature = "sqrt")]
        Workload::Sqrt => sized!(n, [3, 8, 32, 128], [64, 256], "../models/sqrt.znn", Sqrt(a) -> X),
        #[cfg(feature = "riccati")]
        Workload::Riccati => {
            sized!(n, [4, 12], [32, 64, 128, 256], "../models/riccati.znn", Riccati(a, g, q) -> X)
        }
        #[cfg(feature = "linear")]
        Workload::Linear => {
            sized!(n, [6, 32, 256], [64, 128], "../models/linear.znn", Linear(a, b) -> x)
        }
        #[cfg(feature = "inverse")]
        Workload::Inverse => {
            sized!(n, [4, 16, 64], [32, 128, 256], "../models/inverse.znn", Inverse(a) -> X)
        }
        #[cfg(feature = "eigen")]
        Workload::Eigen => {
            sized!(n, [4, 16, 64], [32, 128, 256], "../models/eigen.znn", Eigen(a) -> V, d)
        }
        #[cfg(feature = "hermitian")]
        Workload::Hermitian => {
            sized!(n, [8, 64], [32, 128, 256], "../models/hermitian.znn", Hermitian(a) -> x, lambda)
        }
        #[cfg(feature = "qp")]
        Workload::Qp => tracker!({ file = "../models/qp.znn" } Qp(q, c, a, b) -> x),
        #[cfg(feature = "panda")]
        Workload::Panda => tracker!({ file = "../models/panda.znn" } Panda(p) -> q),
        _ => Vec::new(),
    }
}

/// One compiled tracker, entered with its default formula and with the paper's.
fn with_each_formula<C: Contender + 'static>(build: fn(&Flow, Formula) -> C) -> Vec<Entry> {
    let fixed = Formula::named("4_5").expect("a formula of the paper");
    vec![
        Entry::new("znn", Role::Ours, move |flow| build(flow, Formula::Auto)),
        Entry::new("znn 4_5", Role::Fixed, move |flow| build(flow, fixed)),
    ]
}

/// Borrows the next input from a sample, without a copy.
#[inline(always)]
fn take<'a, T: Pod>(sample: &mut &'a [f64]) -> &'a T {
    let entries = sample.split_off(..size_of::<T>() / size_of::<f64>()).expect("a whole sample");
    bytemuck::from_bytes(bytemuck::cast_slice(entries))
}

#[inline(always)]
fn numbers<T: Pod>(unknown: &T) -> &[f64] {
    bytemuck::cast_slice(std::slice::from_ref(unknown))
}
