//! Which back ends this CPU has, and their kernels.

#[cfg(target_arch = "x86_64")]
use std::{arch::x86_64::__cpuid, sync::LazyLock};

use super::portable::Portable;
use crate::arith::Kernels;
use crate::{Backend, Error, Result};

/// Proof that the CPU has been asked. It cannot be made outside this module.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[derive(Clone, Copy)]
pub(super) struct Detected(());

/// The kernels of `backend`. Fails if this CPU lacks it.
pub(crate) fn kernels(backend: Backend) -> Result<&'static dyn Kernels> {
    select(backend, detect)
}

impl Backend {
    /// The back end that will run: never `Auto`. Fails if this CPU lacks the one asked for.
    pub fn resolve(self) -> Result<Self> {
        kernels(self).map(Kernels::backend)
    }
}

/// What `detect` finds for the back end that `asked` stands for.
fn select<T>(asked: Backend, detect: impl Fn(Backend) -> std::result::Result<T, &'static str>) -> Result<T> {
    let found = if asked == Backend::Auto {
        let mut vector = Backend::ALL.iter().filter(|&&backend| backend != Backend::Portable);
        vector.find_map(|&backend| detect(backend).ok()).map_or_else(|| detect(Backend::Portable), Ok)
    } else {
        detect(asked)
    };
    found.map_err(|needs| {
        Error::InvalidArgument(format!(
            "the {asked} back end needs {needs}, which this CPU lacks; choose auto or portable"
        ))
    })
}

/// The kernels of one back end, or the instructions that they need and this CPU lacks.
fn detect(backend: Backend) -> std::result::Result<&'static dyn Kernels, &'static str> {
    match backend {
        Backend::Ifma => {
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma") {
                return Ok(&super::ifma::Ifma(Detected(())));
            }
            Err("AVX-512 IFMA")
        }
        Backend::Avx2 => {
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
                // The vendor's name starts in `ebx`: "AuthenticAMD". Asking is slow in a virtual machine.
                // SAFETY: every x86-64 CPU has the instruction.
                #[allow(unused_unsafe, reason = "the oldest supported Rust needs it")]
                static IS_AMD: LazyLock<bool> =
                    LazyLock::new(|| unsafe { __cpuid(0) }.ebx.to_le_bytes() == *b"Auth");
                return Ok(avx2(*IS_AMD));
            }
            Err("AVX2 and FMA")
        }
        Backend::Neon => {
            #[cfg(target_arch = "aarch64")]
            if std::arch::is_aarch64_feature_detected!("neon") {
                return Ok(&super::floating::Floating(super::neon::Neon(Detected(()))));
            }
            Err("the NEON of 64-bit ARM")
        }
        Backend::Portable => Ok(&Portable),
        Backend::Auto => unreachable!("`select` asks for each back end in turn"),
    }
}

/// The CPU must have been found to have AVX2 and FMA.
#[cfg(target_arch = "x86_64")]
fn avx2(rounds_quickly: bool) -> &'static dyn Kernels {
    use super::avx2::Avx2;
    use super::floating::Floating;
    const KINDS: &[Floating<Avx2>; 2] = &[
        Floating(Avx2 { detected: Detected(()), rounds_quickly: false }),
        Floating(Avx2 { detected: Detected(()), rounds_quickly: true }),
    ];
    &KINDS[usize::from(rounds_quickly)]
}

/// The kernels of every back end that this CPU has, and those of AVX2 as each vendor's CPUs run them.
#[cfg(test)]
pub(crate) fn available_kernels() -> Vec<&'static dyn Kernels> {
    let each = |kernels: &'static dyn Kernels| match kernels.backend() {
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2 => vec![avx2(false), avx2(true)],
        _ => vec![kernels],
    };
    Backend::ALL.iter().filter_map(|&backend| detect(backend).ok()).flat_map(each).collect()
}

#[cfg(test)]
mod tests {
    use Backend::{Auto, Avx2, Ifma, Neon, Portable};

    use super::*;

    #[test]
    fn auto_takes_the_fastest_that_the_cpu_has() {
        let cpus: [(&[Backend], Backend); 4] = [
            (&[Portable], Portable),
            (&[Portable, Avx2], Avx2),
            (&[Portable, Avx2, Ifma], Ifma),
            (&[Portable, Neon], Neon),
        ];
        for (has, fastest) in cpus {
            let detect = |backend| if has.contains(&backend) { Ok(backend) } else { Err("more") };
            assert_eq!(select(Auto, detect).unwrap(), fastest);
            for &backend in Backend::ALL {
                assert_eq!(select(backend, detect).ok(), has.contains(&backend).then_some(backend));
            }
        }
    }

    #[test]
    fn a_back_end_runs_as_itself_or_is_refused_by_name() {
        for &backend in Backend::ALL {
            match backend.resolve() {
                Ok(running) => assert_eq!(running, backend),
                Err(error) => assert!(error.is_bad_input() && error.to_string().contains(backend.name())),
            }
        }
        assert_eq!(Auto.resolve().unwrap() == Neon, cfg!(target_arch = "aarch64"));
        assert_eq!(Neon.resolve().is_ok(), cfg!(target_arch = "aarch64"));
    }
}
