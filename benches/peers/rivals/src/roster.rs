//! Which peers run on which row.
//!
//! nalgebra has static sizes below order 32, where they are faster, and dynamic ones from there,
//! where it switches to blocked products.

use crate::afresh;
use crate::extrapolate::{Extrapolated, PredictingArm};
use crate::newton::{self, ByHand, Equation, Kinematics, WarmStart};
use crate::paper::Paper;
use crate::sylvester::{Kronecker, Sign, Solver};
use harness::{Contender, Entry, Flow, Role, Workload};
use libraries::{C64, Faer, Library, Nalgebra, RealLibrary};
use nalgebra::{Const, Dyn};
#[cfg(feature = "lapack")]
use {crate::sylvester::BartelsStewart, libraries::Lapack};

type Static<const N: usize> = Nalgebra<Const<N>>;
type Dynamic = Nalgebra<Dyn>;

/// Calls a method of the roster for each library, at the given order and scalar.
macro_rules! each_library {
    ($roster:ident.$method:ident, $order:expr, [$($static:literal),*], $T:ty) => {{
        match $order {
            $($static => $roster.$method::<Static<$static>>(),)*
            _ => $roster.$method::<Dynamic>(),
        }
        $roster.$method::<Faer<$T>>();
        #[cfg(feature = "lapack")]
        $roster.$method::<Lapack<$T>>();
    }};
}

/// Every peer that applies to a workload at size `n`.
pub fn entries(workload: Workload, n: usize) -> Vec<Entry> {
    let mut roster = Roster { n, entries: Vec::new() };
    roster.add_paper(workload);
    roster.add_solvers(workload);
    #[cfg(feature = "lapack")]
    roster.add_schur_methods(workload);
    #[cfg(feature = "casadi")]
    crate::casadi::enrol(&mut roster, workload, n);
    roster.entries
}

pub struct Roster {
    n: usize,
    entries: Vec<Entry>,
}

impl Roster {
    /// A Kronecker system beyond order 1024 would take seconds a step.
    fn add_paper(&mut self, workload: Workload) {
        use newton::{Arm, Bordered, Inverse, Linear, Qp, Riccati, Sqrt, Sylvester};
        match (workload, self.n) {
            (Workload::Sylvester, 3) => self.paper::<Sylvester<Static<3>, Kronecker<Static<9>>>>(),
            (Workload::Sylvester, ..=32) => self.paper::<Sylvester<Dynamic, Kronecker<Dynamic>>>(),
            (Workload::Sqrt, 3) => self.paper::<Sqrt<Static<3>, Kronecker<Static<9>>>>(),
            (Workload::Sqrt, ..=32) => self.paper::<Sqrt<Dynamic, Kronecker<Dynamic>>>(),
            (Workload::Riccati, 4) => self.paper::<Riccati<Static<4>, Kronecker<Static<16>>>>(),
            (Workload::Riccati, ..=32) => self.paper::<Riccati<Dynamic, Kronecker<Dynamic>>>(),
            (Workload::Linear, 6) => self.paper::<Linear<Static<6>>>(),
            (Workload::Linear, _) => self.paper::<Linear<Dynamic>>(),
            (Workload::Inverse, 4) => self.paper::<Inverse<Static<4>>>(),
            (Workload::Inverse, 16) => self.paper::<Inverse<Static<16>>>(),
            (Workload::Inverse, _) => self.paper::<Inverse<Dynamic>>(),
            (Workload::Eigen, 4) => self.paper::<Bordered<Static<5>, f64>>(),
            (Workload::Eigen, 16) => self.paper::<Bordered<Static<17>, f64>>(),
            (Workload::Eigen, ..=64) => self.paper::<Bordered<Dynamic, f64>>(),
            (Workload::Hermitian, 8) => self.paper::<Bordered<Static<9>, C64>>(),
            (Workload::Hermitian, _) => self.paper::<Bordered<Dynamic, C64>>(),
            (Workload::Qp, 8) => self.paper::<Qp<Static<11>>>(),
            (Workload::Panda, _) => self.paper::<Arm<ByHand>>(),
            _ => {}
        }
    }

    fn add_solvers(&mut self, workload: Workload) {
        let n = self.n;
        match workload {
            Workload::Sylvester => each_library!(self.sylvester_by_sign, n, [3, 8], f64),
            Workload::Sqrt => each_library!(self.sqrt, n, [3, 8], f64),
            Workload::Riccati => each_library!(self.riccati, n, [4, 12], f64),
            Workload::Linear => each_library!(self.linear, n, [6], f64),
            Workload::Inverse => each_library!(self.inverse, n, [4, 16], f64),
            Workload::Eigen => each_library!(self.eigen, n, [4, 16], f64),
            Workload::Hermitian => {
                each_library!(self.hermitian, n, [8], C64);
                each_library!(self.hermitian_newton, n + 1, [9], C64);
            }
            Workload::Qp => each_library!(self.qp, n + harness::CONSTRAINTS, [11], f64),
            Workload::Panda => self.arm::<ByHand>("nalgebra"),
            Workload::Product => each_library!(self.product, n, [3, 4, 6, 8, 12, 16], f64),
        }
        // These have a chance only at the smallest sizes.
        match (workload, n) {
            (Workload::Sylvester, 3) => self.sylvester::<Kronecker<Static<9>>>(),
            (Workload::Sqrt, 3) => self.sqrt_newton::<Static<3>, Kronecker<Static<9>>>(),
            (Workload::Qp, 8) => {
                self.afresh("nalgebra Cholesky", |_| afresh::RangeSpace::<8>::new())
            }
            _ => {}
        }
    }

    #[cfg(feature = "lapack")]
    fn add_schur_methods(&mut self, workload: Workload) {
        match workload {
            Workload::Sylvester => self.sylvester::<BartelsStewart>(),
            Workload::Sqrt => self.sqrt_newton::<Lapack<f64>, BartelsStewart>(),
            Workload::Riccati => self.riccati_newton::<Lapack<f64>, BartelsStewart>(),
            _ => {}
        }
        #[cfg(feature = "slicot")]
        match workload {
            Workload::Sylvester => self.afresh("SLICOT", afresh::slicot::Sylvester::new),
            Workload::Riccati => self.afresh("SLICOT", afresh::slicot::Riccati::new),
            _ => {}
        }
    }

    fn paper<E: Equation>(&mut self) {
        self.entries.push(Entry::new("paper, nalgebra", Role::Predicts, Paper::<E>::new));
    }

    pub fn afresh<C: Contender + 'static>(&mut self, method: &str, new: fn(usize) -> C) {
        self.entries
            .push(Entry::new(format!("afresh, {method}"), Role::Solves, move |flow| new(flow.n)));
    }

    pub fn newton<E: Equation>(&mut self, method: &str) {
        self.entries.push(Entry::new(
            format!("Newton, {method}"),
            Role::Solves,
            WarmStart::<E>::new,
        ));
    }

    /// On this row and the next, solving is a small part of tracking, so the peers predict too.
    pub fn small_inverse<C: Contender + 'static>(&mut self, method: &str, new: fn(usize) -> C) {
        let build = move |flow: &Flow| Extrapolated::<C, 16, 5>::new(flow, new(flow.n));
        self.entries.push(Entry::new(format!("extrapolated, {method}"), Role::Predicts, build));
    }

    pub fn arm<K: Kinematics>(&mut self, method: &str) {
        let name = format!("extrapolated Newton, {method}");
        self.entries.push(Entry::new(name, Role::Predicts, PredictingArm::<K, 4>::new));
    }

    fn sylvester<S: Solver>(&mut self) {
        self.afresh(&S::name(), afresh::Sylvester::<S>::new);
    }

    fn sylvester_by_sign<L: RealLibrary>(&mut self) {
        self.sylvester::<Sign<L>>();
    }

    fn sqrt<L: RealLibrary>(&mut self) {
        self.afresh(&format!("{} Denman–Beavers", L::NAME), afresh::DenmanBeavers::<L>::new);
        self.sqrt_newton::<L, Sign<L>>();
    }

    fn sqrt_newton<L: RealLibrary, S: Solver>(&mut self) {
        self.newton::<newton::Sqrt<L, S>>(&S::name());
    }

    fn riccati<L: RealLibrary>(&mut self) {
        self.afresh(&format!("{} doubling", L::NAME), afresh::Doubling::<L>::new);
        self.riccati_newton::<L, Sign<L>>();
    }

    fn riccati_newton<L: RealLibrary, S: Solver>(&mut self) {
        self.newton::<newton::Riccati<L, S>>(&S::name());
    }

    fn linear<L: RealLibrary>(&mut self) {
        self.afresh(L::NAME, afresh::Linear::<L>::new);
    }

    fn inverse<L: RealLibrary>(&mut self) {
        let add = if self.n == 4 { Self::small_inverse } else { Self::afresh };
        add(self, L::NAME, afresh::Inverse::<L>::new);
    }

    fn eigen<L: RealLibrary>(&mut self) {
        self.afresh(L::NAME, |n| afresh::Eigen::<L, f64>::new(n, n));
        self.newton::<newton::AllPairs<L>>(L::NAME);
    }

    fn hermitian<L: Library<C64>>(&mut self) {
        self.afresh(L::NAME, |n| afresh::Eigen::<L, C64>::new(n, 1));
    }

    fn hermitian_newton<L: Library<C64>>(&mut self) {
        self.newton::<newton::Bordered<L, C64>>(L::NAME);
    }

    fn qp<L: RealLibrary>(&mut self) {
        self.afresh(&format!("{} LU", L::NAME), afresh::Kkt::<L>::new);
    }

    fn product<L: RealLibrary>(&mut self) {
        self.afresh(L::NAME, afresh::Product::<L>::new);
    }
}
