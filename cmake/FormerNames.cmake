# Keeps the include paths, names and targets of release 1.0 working in an installed copy.
# Nothing in the source tree uses them.

# moved(FROM TO HEADER...): each header was in the folder FROM and is in TO. "old:new" if its name
# changed too. A header that only forwards is installed under the former path.
function(moved from to)
  foreach(header IN LISTS ARGN)
    string(REPLACE ":" ";" names "${header}")
    list(GET names 0 old)
    list(GET names -1 new)
    set(forwarder "${PROJECT_BINARY_DIR}/former_names/${from}/${old}.hpp")
    file(CONFIGURE OUTPUT "${forwarder}" CONTENT "#include \"${to}/${new}.hpp\"\n")
    install(FILES "${forwarder}" DESTINATION "${header_dir}/${from}")
  endforeach()
endfunction()

# renamed(HEADER DECLARATIONS): the installed copy of the header also declares the former names, so
# they arrive through every chain of includes, as they did.
function(renamed header declarations)
  set(copy "${PROJECT_BINARY_DIR}/former_names/${header}.hpp")
  cmake_path(GET copy PARENT_PATH staging)
  cmake_path(GET header PARENT_PATH folder)
  install(CODE "
    file(READ [[${PROJECT_SOURCE_DIR}/${header}.hpp]] text)
    file(MAKE_DIRECTORY [[${staging}]])
    file(WRITE [[${copy}]] \"\${text}\" [[\n\n// The names of release 1.0.
namespace episweep {\n${declarations}\n}\n]])")
  install(FILES "${copy}" DESTINATION "${header_dir}/${folder}")
endfunction()

moved(engine/sweep engine/job job job_entries job_example job_file job_keys job_range job_record
      job_syntax job_values)
moved(engine/sweep engine/sweep crew:thread_pool)
moved(engine/cluster engine/base signals)
moved(engine/cluster engine/cluster courier:message_channel seating:node_resources)
moved(engine/cluster engine/run deadline keeper:checkpoint_writer merge progress_meter resume
      run_sweep warnings write_watch)
moved(engine/models/compartments engine/models/compartments portraits:site_measurements)
moved(engine/models/kernels/planes engine/models/kernels/planes crowd-inl:occupancy-inl)
moved(engine/models/opinion engine/models/opinion crowd:dynamics)
moved(engine/models/quarantine engine/models/quarantine town:dynamics)
moved(analysis/scaling analysis/run_studies/scaling report study)
moved(analysis/threshold analysis/run_studies/threshold engine_rounds estimate report rules
      scouting:bracketing search spreading subject:threshold_job)

renamed(engine/sweep/thread_pool "using Crew = ThreadPool;")
renamed(engine/run/checkpoint_writer "using Keeper = CheckpointWriter;")
renamed(engine/cluster/node_resources "using Seating = ThreadCounts;
inline constexpr auto& take_seats = assign_threads;")
renamed(engine/cluster/message_channel "struct Courier : MessageChannel {
  using MessageChannel::MessageChannel;
  using Subject = Tag;
  struct Letter : Envelope { Subject subject = tag; };
  std::optional<Letter> receive() {
    auto envelope = MessageChannel::receive();
    return envelope ? std::optional(Letter{std::move(*envelope)}) : std::nullopt;
  }
};")
renamed(engine/models/compartments/site_measurements "using Patchwork = ClusterStatistics;
struct Portraits : SiteMeasurements {
  Patchwork patchwork(std::size_t point) { return clusters(point); }
};")
renamed(engine/models/kernels/lanes/row-inl
        "namespace HWY_NAMESPACE { template <class Word> using Toll = EventCounter<Word>; }")
renamed(engine/models/kernels/planes/occupancy-inl
        "namespace HWY_NAMESPACE { using Crowd = Occupancy; }")
renamed(engine/models/opinion/dynamics "namespace opinion { using Crowd = Dynamics; }")
renamed(engine/models/quarantine/dynamics
        "namespace quarantine { using Town = Dynamics; using Dice = StepStreams; }")
renamed(analysis/run_studies/threshold/bracketing "using Scouting = Bracketing;
inline constexpr auto& scout = narrow_bracket;")
renamed(analysis/run_studies/threshold/threshold_job "struct Subject : ThresholdJob {
  using ThresholdJob::ThresholdJob;
  Job job(std::size_t point, const Round& round) const { return round_job(point, round); }
};")

# The target `cluster` held what is now `run`.
target_link_libraries(episweep_cluster INTERFACE $<INSTALL_INTERFACE:episweep::episweep_run>)
