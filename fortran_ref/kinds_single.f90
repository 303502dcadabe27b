!> The working precision of the single build: REAL as printed.
module kinds
   use, intrinsic :: iso_fortran_env, only: real32, real64
   implicit none(type, external)
   private

   integer, parameter, public :: wp = real32
   integer, parameter, public :: dp = real64
end module kinds
