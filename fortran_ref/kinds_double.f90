!> The working precision of the double build: REAL as a modern port would have it.
module kinds
   use, intrinsic :: iso_fortran_env, only: real64
   implicit none(type, external)
   private

   integer, parameter, public :: wp = real64
   integer, parameter, public :: dp = real64
end module kinds
