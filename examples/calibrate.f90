!> A time-stepping simulator that calibrates itself from inside its own loop: calibrate_fortran FILE [RUNS]
!>
!> It fits the three rates of a pair of cooling tanks to 40 readings in the L1 norm, which ignores the four
!> faulty ones. It stops after RUNS simulations, and the next call resumes from FILE.
program calibrate
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use ldgbm
  implicit none
  integer, parameter :: readings = 40
  character(4096) :: path, word
  integer :: runs

  if (command_argument_count() < 1) error stop 'usage: calibrate_fortran FILE [RUNS]'
  call get_command_argument(1, path)
  call get_command_argument(2, word)
  runs = huge(runs) - 1
  if (word /= '') read (word, *) runs
  call fit()

contains

  !> Heat flows from the first tank to the second, and from each to the room.
  pure subroutine advance(temperature, rates)
    real(real64), intent(inout) :: temperature(2)
    real(real64), intent(in) :: rates(3)
    real(real64) :: exchange
    integer :: step
    do step = 1, 10
      exchange = rates(1)*(temperature(1) - temperature(2))
      temperature = temperature + 0.01_real64*([-exchange, exchange] - rates(2:3)*temperature)
    end do
  end subroutine

  subroutine fit()
    type(ldgbm_solver) :: solver  ! freed on return
    type(ldgbm_result) :: best
    real(real64) :: measured(2, readings), temperature(2), rates(3), misfit
    integer(int64) :: id
    integer :: run, k

    temperature = [80, 0]
    do k = 1, readings
      call advance(temperature, [1.5_real64, 0.25_real64, 0.75_real64])
      measured(:, k) = temperature + merge(30, 0, mod(k, 10) == 0)
    end do

    rates = 1
    call solver%create(rates, lower=0*rates, upper=10*rates, checkpoint=path)
    do run = 1, runs
      if (.not. solver%ask(id, rates)) exit
      misfit = 0
      temperature = [80, 0]
      do k = 1, readings
        call advance(temperature, rates)
        misfit = misfit + sum(abs(temperature - measured(:, k)))
      end do
      call solver%tell(id, misfit)
    end do

    best = solver%result()
    print '(2a, i0, a, 3f7.4)', trim(merge('ended ', 'paused', solver%done())), ' after ', best%evaluations, &
      ' runs: rates', best%x
  end subroutine

end program
