!> What can go wrong in a run. Nothing here stops the process: a routine records the fault,
!> returns, and the wrapper raises. docs/errata.md describes each erratum.
module faults
   implicit none(type, external)
   private
   public :: fault_log, abandon

   ! The wrapper's table of names is in this order.
   integer, parameter, public :: lost_extreme = 1, tie_sign = 2, false_gap = 3, no_crossing = 4, &
                                 fix_up_used = 5, single_treated = 6, lost_padding = 7, &
                                 blurred_order = 8, knife_edge = 9, bad_logarithm = 10, &
                                 overflow = 11
   integer, parameter :: fault_count = 11  !! also the size of `met` in bridge.f90

   type :: fault_log
      logical :: met(fault_count) = .false.
      integer :: fatal = 0  !! the fault that left the listing undefined, or 0
   end type fault_log

contains

   pure subroutine abandon(report, fault)
      type(fault_log), intent(inout) :: report
      integer, intent(in) :: fault

      report%met(fault) = .true.
      report%fatal = fault
   end subroutine abandon
end module faults
