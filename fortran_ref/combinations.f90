!> Appendix B: when x is 0 or 1, only the places of the ones matter (section 3.5).
module combinations
   implicit none(type, external)
   private
   public :: combination_sums, sam

   integer, parameter :: capacity = 11000  !! rows of ISUMX; 15 choose 7 is 6,435

contains

   !> ISUMX, transposed: one column of inner sums for each choice of `treated` places among `n`.
   pure subroutine combination_sums(n, treated, sums)
      integer, intent(in) :: n
      integer, intent(in) :: treated  !! M
      integer, allocatable, intent(out) :: sums(:, :)

      integer :: places(treated)  !! XP
      integer :: kept  !! III

      allocate (sums(n - 1, capacity))
      kept = 0
      call choose(1, 1, n, places, sums, kept)
      sums = sums(:, :kept)
   end subroutine combination_sums

   !> One of the nested loops 500 to 590: try each place for the `depth`-th one.
   pure recursive subroutine choose(depth, first, n, places, sums, kept)
      integer, intent(in) :: depth, first, n
      integer, intent(inout) :: places(:), sums(:, :), kept

      integer :: place

      do place = first, n - size(places) + depth
         places(depth) = place
         if (depth < size(places)) then
            call choose(depth + 1, place + 1, n, places, sums, kept)
         else
            kept = kept + 1
            sums(:, kept) = sam(places, n)
         end if
      end do
   end subroutine choose

   !> SAM: the inner sums of (3.2.5) when the ones stand at `places`.
   pure function sam(places, n) result(sums)
      integer, intent(in) :: places(:)  !! K
      integer, intent(in) :: n
      integer :: sums(n - 1)

      integer :: x(n)  !! IX
      integer :: later, ones_later  !! J and ITOT

      x = 0
      x(places) = 1
      ones_later = 0
      do later = 1, n - 1
         ones_later = x(n - later + 1) + ones_later
         sums(n - later) = ones_later - x(n - later)*later
      end do
   end function sam
end module combinations
