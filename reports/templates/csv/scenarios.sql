%table SELECT run, name AS scenario, base_name, store, chip, pages, bytes, verdict, status, changes,
              cuts, cuts_run, cuts_left_out, violations, erases, worst_page_erases, endurance,
              changes_per_day, boots_per_day, years, target AS target_years, life_status,
              changes_per_erase, wear_spread, write_amplification, erase_amplification, energy_mj_per_day,
              worst_stall_ms, mount_read_bytes, mount_ms, recovery_read_bytes, recovery_ms, reads_timed,
              (SELECT group_concat(figure, ' ') FROM chip_figures
               WHERE scenario_id = shown.scenario AND second_hand) AS second_hand,
              seconds
       FROM shown ORDER BY shown.scenario;
