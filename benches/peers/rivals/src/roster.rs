//! Which peers run on which row.
//!
//! nalgebra has static sizes below order 32, where they are faster, and dynamic ones from there,
//! where it switches to blocked products.

use crate::afresh;
use crate::chord::{self, Chord, Operator, Smith};
use crate::newton::{self, ByHand, Equation, Kinematics};
use crate::paper::Paper;
use crate::sylvester::{Kronecker, Sign, Solver};
use crate::tuning::{self, DIRECT, ROUGH};
use harness::{Contender, Entry, Flow, Role, Workload};
use libraries::{C64, Faer, Library, Nalgebra, RealLibrary};
use nalgebra::{Const, Dyn};
#[cfg(feature = "lapack")]
use {crate::sylvester::BartelsStewart, libraries::Lapack};

type Static<const N: usize, T = f64> = Nalgebra<Const<N>, T>;
type Dynamic<T = f64> = Nalgebra<Dyn, T>;

/// The ways to store a factorisation, by name.
const KRONECKER: &str = "Kronecker inverse";
const SMITH: [(&str, usize); 3] =
    [("Smith", 0), ("Smith with a doubling", 1), ("Smith with two doublings", 2)];
const DENSE: [(&str, bool); 2] = [("LU", false), ("inverse", true)];

/// Calls a method of the roster for each library, at the given order and scalar.
macro_rules! each_library {
    ($roster:ident.$method:ident, $order:expr, [$($static:literal),*], $T:ty) => {{
        match $order {
            $($static => $roster.$method::<Static<$static, $T>>(),)*
            _ => $roster.$method::<Dynamic<$T>>(),
        }
        $roster.$method::<Faer<$T>>();
        #[cfg(feature = "lapack")]
        $roster.$method::<Lapack<$T>>();
    }};
}

/// Every peer that applies to a flow.
pub fn entries(flow: &Flow) -> Vec<Entry> {
    let workload = flow.workload;
    let mut roster = Roster { flow, entries: Vec::new() };
    roster.add_paper(workload);
    roster.add_solvers(workload);
    #[cfg(feature = "lapack")]
    roster.add_schur_methods(workload);
    #[cfg(feature = "casadi")]
    crate::casadi::enrol(&mut roster, workload, flow.n);
    roster.entries
}

pub struct Roster<'a> {
    flow: &'a Flow,
    entries: Vec<Entry>,
}

impl Roster<'_> {
    /// At n = 32, a Kronecker system would take a thousand times as long as any other peer.
    fn add_paper(&mut self, workload: Workload) {
        use newton::{Arm, Bordered, Inverse, Linear, Qp, Riccati, Sqrt, Sylvester};
        match (workload, self.flow.n) {
            (Workload::Sylvester, 3) => self.paper::<Sylvester<Static<3>, Kronecker<Static<9>>>>(),
            (Workload::Sylvester, ..32) => self.paper::<Sylvester<Dynamic, Kronecker<Dynamic>>>(),
            (Workload::Sqrt, 3) => self.paper::<Sqrt<Static<3>, Kronecker<Static<9>>>>(),
            (Workload::Sqrt, ..32) => self.paper::<Sqrt<Dynamic, Kronecker<Dynamic>>>(),
            (Workload::Riccati, 4) => self.paper::<Riccati<Static<4>, Kronecker<Static<16>>>>(),
            (Workload::Riccati, ..32) => self.paper::<Riccati<Dynamic, Kronecker<Dynamic>>>(),
            (Workload::Linear, 6) => self.paper::<Linear<Static<6>>>(),
            (Workload::Linear, _) => self.paper::<Linear<Dynamic>>(),
            (Workload::Inverse, 4) => self.paper::<Inverse<Static<4>>>(),
            (Workload::Inverse, 16) => self.paper::<Inverse<Static<16>>>(),
            (Workload::Inverse, _) => self.paper::<Inverse<Dynamic>>(),
            (Workload::Eigen, 4) => self.paper::<Bordered<Static<5>, f64>>(),
            (Workload::Eigen, 16) => self.paper::<Bordered<Static<17>, f64>>(),
            (Workload::Eigen, ..=64) => self.paper::<Bordered<Dynamic, f64>>(),
            (Workload::Hermitian, 8) => self.paper::<Bordered<Static<9, C64>, C64>>(),
            (Workload::Hermitian, _) => self.paper::<Bordered<Dynamic<C64>, C64>>(),
            (Workload::Qp, 8) => self.paper::<Qp<Static<11>>>(),
            (Workload::Panda, _) => self.paper::<Arm<ByHand>>(),
            _ => {}
        }
    }

    fn add_solvers(&mut self, workload: Workload) {
        let n = self.flow.n;
        match workload {
            Workload::Sylvester => each_library!(self.sylvester, n, [3, 8], f64),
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
            Workload::Panda => {
                self.arm::<ByHand>("nalgebra");
                self.chord("nalgebra", "pseudo-inverse", |_| chord::Arm::default());
            }
            Workload::Product => each_library!(self.product, n, [], f64),
        }
        // These have a chance only at the smallest sizes.
        match (workload, n) {
            (Workload::Sylvester, 3) => {
                self.sylvester_directly::<Kronecker<Static<9>>>();
                self.sylvester_chord::<Static<3>, _>(KRONECKER, chord::Kronecker::<Static<9>>::new);
            }
            (Workload::Sqrt, 3) => {
                self.sqrt_newton::<Static<3>, Kronecker<Static<9>>>(&DIRECT);
                self.sqrt_chord::<Static<3>, _>(KRONECKER, chord::Kronecker::<Static<9>>::new);
            }
            (Workload::Riccati, 4) => {
                self.riccati_chord::<Static<4>, _>(KRONECKER, chord::Kronecker::<Static<16>>::new);
            }
            (Workload::Qp, 8) => {
                self.afresh("nalgebra Cholesky", |_| afresh::RangeSpace::<8>::new())
            }
            _ => {}
        }
    }

    #[cfg(feature = "lapack")]
    fn add_schur_methods(&mut self, workload: Workload) {
        match workload {
            Workload::Sylvester => self.sylvester_directly::<BartelsStewart>(),
            Workload::Sqrt => self.sqrt_newton::<Lapack<f64>, BartelsStewart>(&DIRECT),
            Workload::Riccati => self.riccati_newton::<Lapack<f64>, BartelsStewart>(&DIRECT),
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
        let name = format!("afresh, {method}");
        self.entries.push(Entry::new(name, Role::Afresh, move |flow| new(flow.n)));
    }

    fn iterative<C: Contender + 'static>(&mut self, method: &str, new: fn(&Flow, f64) -> C) {
        self.entries.push(tuning::iterative(self.flow, method, new));
    }

    pub fn newton<E: Equation>(&mut self, method: &str, accuracies: &[f64]) {
        self.entries.extend(tuning::newton::<E>(self.flow, method, accuracies));
    }

    fn chord<C: Chord>(
        &mut self,
        library: &str,
        form: &str,
        new: impl Fn(usize) -> C + Copy + 'static,
    ) {
        self.entries.extend(tuning::chord(self.flow, library, form, new));
    }

    fn dense_chord<C: Chord>(&mut self, library: &str, new: fn(usize, bool) -> C) {
        for (form, inverts) in DENSE {
            self.chord(library, form, move |n| new(n, inverts));
        }
    }

    pub fn arm<K: Kinematics>(&mut self, method: &str) {
        self.iterative(method, afresh::Arm::<K>::new);
        self.newton::<newton::Arm<K>>(method, &DIRECT);
    }

    fn sylvester<L: RealLibrary>(&mut self) {
        self.iterative(&Sign::<L>::name(), |flow, accuracy| {
            afresh::Sylvester::<Sign<L>>::new(flow.n, accuracy)
        });
        for (form, doublings) in SMITH {
            self.sylvester_chord::<L, _>(form, move |n| Smith::<L>::new(n, doublings));
        }
    }

    fn sylvester_directly<S: Solver>(&mut self) {
        self.afresh(&S::name(), |n| afresh::Sylvester::<S>::new(n, 0.0));
    }

    fn sylvester_chord<L: RealLibrary, O: Operator>(
        &mut self,
        form: &str,
        operator: impl Fn(usize) -> O + Copy + 'static,
    ) {
        self.chord(L::NAME, form, move |n| chord::Sylvester::<L, O>::new(n, operator(n)));
    }

    fn sqrt<L: RealLibrary>(&mut self) {
        self.iterative(&format!("{} Denman–Beavers", L::NAME), |flow, accuracy| {
            afresh::DenmanBeavers::<L>::new(flow.n, accuracy)
        });
        self.sqrt_newton::<L, Sign<L>>(&ROUGH);
        for (form, doublings) in SMITH {
            self.sqrt_chord::<L, _>(form, move |n| Smith::<L>::new(n, doublings));
        }
    }

    fn sqrt_newton<L: RealLibrary, S: Solver>(&mut self, accuracies: &[f64]) {
        self.newton::<newton::Sqrt<L, S>>(&S::name(), accuracies);
    }

    fn sqrt_chord<L: RealLibrary, O: Operator>(
        &mut self,
        form: &str,
        operator: impl Fn(usize) -> O + Copy + 'static,
    ) {
        self.chord(L::NAME, form, move |n| chord::Sqrt::<L, O>::new(n, operator(n)));
    }

    fn riccati<L: RealLibrary>(&mut self) {
        self.iterative(&format!("{} doubling", L::NAME), |flow, accuracy| {
            afresh::Doubling::<L>::new(flow.n, accuracy)
        });
        self.riccati_newton::<L, Sign<L>>(&ROUGH);
        for (form, doublings) in SMITH {
            self.riccati_chord::<L, _>(form, move |n| Smith::<L>::new(n, doublings));
        }
    }

    fn riccati_newton<L: RealLibrary, S: Solver>(&mut self, accuracies: &[f64]) {
        self.newton::<newton::Riccati<L, S>>(&S::name(), accuracies);
    }

    fn riccati_chord<L: RealLibrary, O: Operator>(
        &mut self,
        form: &str,
        operator: impl Fn(usize) -> O + Copy + 'static,
    ) {
        self.chord(L::NAME, form, move |n| chord::Riccati::<L, O>::new(n, operator(n)));
    }

    fn linear<L: RealLibrary>(&mut self) {
        self.afresh(L::NAME, afresh::Linear::<L>::new);
        self.dense_chord(L::NAME, chord::Linear::<L>::new);
    }

    /// Here and for all eigenpairs, the answer is its own factorisation: there is none to renew.
    fn inverse<L: RealLibrary>(&mut self) {
        self.afresh(L::NAME, afresh::Inverse::<L>::new);
        self.newton::<newton::Inverse<L>>(L::NAME, &DIRECT);
    }

    fn eigen<L: RealLibrary>(&mut self) {
        self.afresh(L::NAME, |n| afresh::Eigen::<L, f64>::new(n, n));
        self.newton::<newton::AllPairs<L>>(L::NAME, &DIRECT);
    }

    fn hermitian<L: Library<C64>>(&mut self) {
        self.afresh(L::NAME, |n| afresh::Eigen::<L, C64>::new(n, 1));
    }

    fn hermitian_newton<L: Library<C64>>(&mut self) {
        self.newton::<newton::Bordered<L, C64>>(L::NAME, &DIRECT);
        self.dense_chord(L::NAME, chord::Hermitian::<L>::new);
    }

    fn qp<L: RealLibrary>(&mut self) {
        self.afresh(&format!("{} LU", L::NAME), afresh::Kkt::<L>::new);
        self.dense_chord(L::NAME, chord::Qp::<L>::new);
    }

    fn product<L: RealLibrary>(&mut self) {
        self.afresh(L::NAME, afresh::Product::<L>::new);
    }
}
