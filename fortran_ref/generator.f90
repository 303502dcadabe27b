!> Stand-in for RSEED and RNDMF, which belonged to the computing centre and are lost.
!> The caller owns the state, so no run can affect the next.
module generator
   use, intrinsic :: iso_fortran_env, only: int64
   use kinds, only: wp
   implicit none(type, external)
   private
   public :: random_stream, rndmf

   type :: random_stream
      integer(int64) :: state = 35637_int64  !! the listing's argument to RSEED
   end type random_stream

contains

   !> RNDMF: one draw from [0, 1). It has 24 bits, so both precisions hold it exactly.
   pure subroutine rndmf(stream, draw)
      type(random_stream), intent(inout) :: stream
      real(wp), intent(out) :: draw

      stream%state = mod(16807_int64*stream%state, 2147483647_int64)
      draw = real(stream%state/128_int64, wp)/16777216.0_wp
   end subroutine rndmf
end module generator
