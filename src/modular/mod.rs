//! Eisenstein series as complex numbers, and the level-one basis.
