//! The floating-point environment of a thread.
//!
//! Outward rounding assumes round-to-nearest with subnormal numbers, and the solver computes with
//! infinities, which must not trap. A host may have set anything else. Workers start inside a call,
//! so they inherit the default environment.

use super::status::Fallible;

/// The rounding mode, the treatment of subnormal numbers, the trap masks and the sticky flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ffi) struct Environment(Registers);

/// MXCSR. No code of the library uses the x87 unit.
#[cfg(target_arch = "x86_64")]
type Registers = u32;

#[cfg(target_arch = "x86_64")]
impl Environment {
    pub(in crate::ffi) const DEFAULT: Self = Self(0x1f80);

    pub(in crate::ffi) fn current() -> Self {
        let mut mxcsr = 0;
        // SAFETY: stores four bytes to a local variable.
        unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut mxcsr, options(nostack)) };
        Self(mxcsr)
    }

    pub(in crate::ffi) fn install(self) {
        // SAFETY: the value is the default or was read from the register. The boundary does no
        // floating-point arithmetic while the host's is in force.
        unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &raw const self.0, options(nostack)) };
    }
}

/// FPCR and FPSR.
#[cfg(target_arch = "aarch64")]
type Registers = (u64, u64);

#[cfg(target_arch = "aarch64")]
impl Environment {
    pub(in crate::ffi) const DEFAULT: Self = Self((0, 0));

    pub(in crate::ffi) fn current() -> Self {
        let (control, flags): Registers;
        // SAFETY: reads two registers that user code may read.
        unsafe {
            std::arch::asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) flags)
        };
        Self((control, flags))
    }

    pub(in crate::ffi) fn install(self) {
        let (control, flags) = self.0;
        // SAFETY: the values are the default or were read from the registers. The boundary does no
        // floating-point arithmetic while the host's are in force.
        unsafe { std::arch::asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) flags) };
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
type Registers = ();

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
impl Environment {
    pub(in crate::ffi) const DEFAULT: Self = Self(());

    pub(in crate::ffi) fn current() -> Self {
        Self(())
    }

    pub(in crate::ffi) fn install(self) {}
}

impl Environment {
    /// On a processor whose environment cannot be set here, refuses to compute in a wrong one.
    pub(in crate::ffi) fn check_default() -> Fallible {
        if cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) || computes_by_default() {
            return Ok(());
        }
        let cause = "on this processor the host must round to nearest and keep subnormal numbers";
        Err(crate::Error::unsupported(cause).into())
    }
}

/// Whether this thread rounds to nearest, and both writes and reads subnormal numbers.
pub(in crate::ffi) fn computes_by_default() -> bool {
    use std::hint::black_box;
    let (one, tiny) = (black_box(1.0_f64), black_box(1e-30));
    let subnormal = black_box(black_box(f64::MIN_POSITIVE) / 2.0);
    one + tiny == 1.0 && one - tiny == 1.0 && subnormal * 2.0 == f64::MIN_POSITIVE
}
