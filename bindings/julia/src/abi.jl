# Generated from include/paralift.h by `python bindings/generate`. Do not edit.

const STATUS = Dict{Int32,Symbol}(
    1 => :argument,
    2 => :io,
    3 => :syntax,
    4 => :invalid,
    5 => :unsupported,
    6 => :limit,
    7 => :interrupted,
    8 => :busy,
    9 => :memory,
    10 => :internal,
)

const FORMAT = Dict{Int32,Symbol}(
    0 => :auto,
    1 => :drn,
    2 => :prism,
    3 => :jani,
)

const BIG_STEP = Dict{Int32,Symbol}(
    0 => :auto,
    1 => :on,
    2 => :off,
)

const SPLITTING = Dict{Int32,Symbol}(
    0 => :estimate,
    1 => :round_robin,
)

const DIRECTION = Dict{Int32,Symbol}(
    0 => :minimize,
    1 => :maximize,
)

const LABEL = Dict{Int32,Symbol}(
    0 => :unknown,
    1 => :holds,
    2 => :violated,
    3 => :ill_defined,
)

const PHASE = Dict{Int32,Symbol}(
    0 => :other,
    1 => :reading,
    2 => :exploring,
    3 => :slicing,
    4 => :elimination,
    5 => :bisimulation,
    6 => :big_step,
    7 => :lifting,
    8 => :solving,
    9 => :checking,
    10 => :writing,
)

const VERDICT = Dict{Int32,Symbol}(
    0 => :unknown,
    1 => :holds,
    2 => :violated,
)

const STOP = Dict{Int32,Symbol}(
    0 => :done,
    1 => :time,
    2 => :regions,
    3 => :memory,
    4 => :cancelled,
    5 => :exhausted,
)

const CAUSE = Dict{Int32,Symbol}(
    0 => :none,
    1 => :unfinished,
    2 => :tie,
    3 => :closing_loop,
    4 => :pole,
    5 => :border,
)

const LANGUAGE = Dict{Int32,Symbol}(
    0 => :python,
    1 => :c,
)

const FINDING = Dict{Int32,Symbol}(
    0 => :unknown,
    1 => :defined,
    2 => :ill_defined,
)

const SIDE = Dict{Int32,Symbol}(
    0 => :both,
    1 => :lower,
    2 => :upper,
)

const TRANSFORMATION = Dict{Int32,Symbol}(
    0 => :slice,
    1 => :eliminate_constants,
    2 => :bisimulation,
    3 => :big_step,
    4 => :reduce,
    5 => :merge,
)

const DEMAND = Dict{Int32,Symbol}(
    0 => :non_negative,
    1 => :zero,
    2 => :non_zero,
)

const PROOF = Dict{Int32,Symbol}(
    0 => :rejected,
    1 => :verdict,
    2 => :minimum,
    3 => :maximum,
    4 => :partition,
)

struct paralift_boxes end

release(address::Ptr{paralift_boxes}) =
    @foreign paralift_boxes_free(address::Ptr{paralift_boxes})::Cvoid

struct paralift_budget end

release(address::Ptr{paralift_budget}) =
    @foreign paralift_budget_free(address::Ptr{paralift_budget})::Cvoid

struct paralift_builder end

release(address::Ptr{paralift_builder}) =
    @foreign paralift_builder_free(address::Ptr{paralift_builder})::Cvoid

struct paralift_check end

release(address::Ptr{paralift_check}) =
    @foreign paralift_check_free(address::Ptr{paralift_check})::Cvoid

struct paralift_error end

release(address::Ptr{paralift_error}) =
    @foreign paralift_error_free(address::Ptr{paralift_error})::Cvoid

struct paralift_estimates end

release(address::Ptr{paralift_estimates}) =
    @foreign paralift_estimates_free(address::Ptr{paralift_estimates})::Cvoid

struct paralift_estimator end

release(address::Ptr{paralift_estimator}) =
    @foreign paralift_estimator_free(address::Ptr{paralift_estimator})::Cvoid

struct paralift_fraction end

release(address::Ptr{paralift_fraction}) =
    @foreign paralift_fraction_free(address::Ptr{paralift_fraction})::Cvoid

struct paralift_function end

release(address::Ptr{paralift_function}) =
    @foreign paralift_function_free(address::Ptr{paralift_function})::Cvoid

struct paralift_load_options end

release(address::Ptr{paralift_load_options}) =
    @foreign paralift_load_options_free(address::Ptr{paralift_load_options})::Cvoid

struct paralift_numbers end

release(address::Ptr{paralift_numbers}) =
    @foreign paralift_numbers_free(address::Ptr{paralift_numbers})::Cvoid

struct paralift_options end

release(address::Ptr{paralift_options}) =
    @foreign paralift_options_free(address::Ptr{paralift_options})::Cvoid

struct paralift_picture end

release(address::Ptr{paralift_picture}) =
    @foreign paralift_picture_free(address::Ptr{paralift_picture})::Cvoid

struct paralift_plot_options end

release(address::Ptr{paralift_plot_options}) =
    @foreign paralift_plot_options_free(address::Ptr{paralift_plot_options})::Cvoid

struct paralift_pmc end

release(address::Ptr{paralift_pmc}) =
    @foreign paralift_pmc_free(address::Ptr{paralift_pmc})::Cvoid

struct paralift_point end

release(address::Ptr{paralift_point}) =
    @foreign paralift_point_free(address::Ptr{paralift_point})::Cvoid

struct paralift_points end

release(address::Ptr{paralift_points}) =
    @foreign paralift_points_free(address::Ptr{paralift_points})::Cvoid

struct paralift_progress end

struct paralift_property end

release(address::Ptr{paralift_property}) =
    @foreign paralift_property_free(address::Ptr{paralift_property})::Cvoid

struct paralift_property_file end

release(address::Ptr{paralift_property_file}) =
    @foreign paralift_property_file_free(address::Ptr{paralift_property_file})::Cvoid

struct paralift_region end

release(address::Ptr{paralift_region}) =
    @foreign paralift_region_free(address::Ptr{paralift_region})::Cvoid

struct paralift_result end

release(address::Ptr{paralift_result}) =
    @foreign paralift_result_free(address::Ptr{paralift_result})::Cvoid

struct paralift_scheduler end

release(address::Ptr{paralift_scheduler}) =
    @foreign paralift_scheduler_free(address::Ptr{paralift_scheduler})::Cvoid

struct paralift_session end

release(address::Ptr{paralift_session}) =
    @foreign paralift_session_free(address::Ptr{paralift_session})::Cvoid

struct paralift_sweep end

release(address::Ptr{paralift_sweep}) =
    @foreign paralift_sweep_free(address::Ptr{paralift_sweep})::Cvoid

struct paralift_transform_options end

release(address::Ptr{paralift_transform_options}) =
    @foreign paralift_transform_options_free(address::Ptr{paralift_transform_options})::Cvoid

struct paralift_transformed end

release(address::Ptr{paralift_transformed}) =
    @foreign paralift_transformed_free(address::Ptr{paralift_transformed})::Cvoid

function number_to_double(number)
    value = Ref{Cdouble}()
    checked() do failure
        @foreign paralift_number_to_double(
            number::Cstring,
            value::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return value[]
end

function number_from_double(value)
    number = Ref{Cstring}()
    checked() do failure
        @foreign paralift_number_from_double(
            value::Cdouble,
            number::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(number[])
end

function numbers_from_pairs(numerators, denominators)
    numbers = Ref{Ptr{paralift_numbers}}()
    checked() do failure
        @foreign paralift_numbers_from_pairs(
            collect(Int64, numerators)::Ptr{Int64},
            collect(Int64, denominators)::Ptr{Int64},
            common_length(length(numerators), length(denominators))::Csize_t,
            numbers::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(numbers[])
end

function numbers_from_limbs(numerator_sizes, denominator_sizes, limbs)
    numbers = Ref{Ptr{paralift_numbers}}()
    checked() do failure
        @foreign paralift_numbers_from_limbs(
            collect(Int64, numerator_sizes)::Ptr{Int64},
            collect(Int64, denominator_sizes)::Ptr{Int64},
            common_length(length(numerator_sizes), length(denominator_sizes))::Csize_t,
            collect(UInt64, limbs)::Ptr{UInt64},
            common_length(length(limbs))::Csize_t,
            numbers::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(numbers[])
end

function numbers_from_doubles(values)
    numbers = Ref{Ptr{paralift_numbers}}()
    checked() do failure
        @foreign paralift_numbers_from_doubles(
            collect(Cdouble, values)::Ptr{Cdouble},
            common_length(length(values))::Csize_t,
            numbers::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(numbers[])
end

function numbers_from_decimals(values)
    numbers = Ref{Ptr{paralift_numbers}}()
    checked() do failure
        @foreign paralift_numbers_from_decimals(
            collect(Cdouble, values)::Ptr{Cdouble},
            common_length(length(values))::Csize_t,
            numbers::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(numbers[])
end

function numbers_from_texts(texts)
    numbers = Ref{Ptr{paralift_numbers}}()
    checked() do failure
        @foreign paralift_numbers_from_texts(
            collect(String, texts)::Ptr{Cstring},
            common_length(length(texts))::Csize_t,
            numbers::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(numbers[])
end

function numbers_count(numbers)
    count = Ref{Csize_t}()
    checked(numbers) do failure
        @foreign paralift_numbers_count(
            numbers::Ptr{paralift_numbers},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(count[])
end

function numbers_to_pairs(numbers)
    numerators = Ref{Ptr{Int64}}()
    denominators = Ref{Ptr{Int64}}()
    count = Ref{Csize_t}()
    checked(numbers) do failure
        @foreign paralift_numbers_to_pairs(
            numbers::Ptr{paralift_numbers},
            numerators::Ref{Ptr{Int64}},
            denominators::Ref{Ptr{Int64}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(numerators[], count[]), take_array(denominators[], count[])
end

function numbers_to_limbs(numbers)
    numerator_sizes = Ref{Ptr{Int64}}()
    denominator_sizes = Ref{Ptr{Int64}}()
    count = Ref{Csize_t}()
    limbs = Ref{Ptr{UInt64}}()
    limb_count = Ref{Csize_t}()
    checked(numbers) do failure
        @foreign paralift_numbers_to_limbs(
            numbers::Ptr{paralift_numbers},
            numerator_sizes::Ref{Ptr{Int64}},
            denominator_sizes::Ref{Ptr{Int64}},
            count::Ref{Csize_t},
            limbs::Ref{Ptr{UInt64}},
            limb_count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(numerator_sizes[], count[]), take_array(denominator_sizes[], count[]), take_array(limbs[], limb_count[])
end

function numbers_to_doubles(numbers)
    values = Ref{Ptr{Cdouble}}()
    count = Ref{Csize_t}()
    checked(numbers) do failure
        @foreign paralift_numbers_to_doubles(
            numbers::Ptr{paralift_numbers},
            values::Ref{Ptr{Cdouble}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(values[], count[])
end

function numbers_to_texts(numbers)
    texts = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(numbers) do failure
        @foreign paralift_numbers_to_texts(
            numbers::Ptr{paralift_numbers},
            texts::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(texts[], count[])
end

function budget_new()
    budget = Ref{Ptr{paralift_budget}}()
    checked() do failure
        @foreign paralift_budget_new(
            budget::Ref{Ptr{paralift_budget}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(budget[])
end

function budget_set_time(budget, seconds)
    checked(budget) do failure
        @foreign paralift_budget_set_time(
            budget::Ptr{paralift_budget},
            seconds::Cdouble,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function budget_set_pause(budget, seconds)
    checked(budget) do failure
        @foreign paralift_budget_set_pause(
            budget::Ptr{paralift_budget},
            seconds::Cdouble,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function budget_set_regions(budget, regions)
    checked(budget) do failure
        @foreign paralift_budget_set_regions(
            budget::Ptr{paralift_budget},
            regions::UInt64,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function budget_set_memory(budget, bytes)
    checked(budget) do failure
        @foreign paralift_budget_set_memory(
            budget::Ptr{paralift_budget},
            bytes::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function budget_set_certificate_size(budget, bytes)
    checked(budget) do failure
        @foreign paralift_budget_set_certificate_size(
            budget::Ptr{paralift_budget},
            bytes::UInt64,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function budget_cancel(budget)
    checked(budget) do failure
        @foreign paralift_budget_cancel(
            budget::Ptr{paralift_budget},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function budget_bind(budget)
    checked(budget) do failure
        @foreign paralift_budget_bind(
            budget::Ptr{paralift_budget},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function budget_reset(budget)
    checked(budget) do failure
        @foreign paralift_budget_reset(
            budget::Ptr{paralift_budget},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_new()
    builder = Ref{Ptr{paralift_builder}}()
    checked() do failure
        @foreign paralift_builder_new(
            builder::Ref{Ptr{paralift_builder}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(builder[])
end

function builder_add_parameter(builder, name)
    parameter = Ref{UInt32}()
    checked(builder) do failure
        @foreign paralift_builder_add_parameter(
            builder::Ptr{paralift_builder},
            name::Cstring,
            parameter::Ref{UInt32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(parameter[])
end

function builder_add_polynomial(builder, text)
    polynomial = Ref{UInt32}()
    checked(builder) do failure
        @foreign paralift_builder_add_polynomial(
            builder::Ptr{paralift_builder},
            text::Cstring,
            polynomial::Ref{UInt32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(polynomial[])
end

function builder_add_quotient(builder, numerator, denominator)
    quotient = Ref{UInt32}()
    checked(builder) do failure
        @foreign paralift_builder_add_quotient(
            builder::Ptr{paralift_builder},
            numerator::UInt32,
            denominator::UInt32,
            quotient::Ref{UInt32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(quotient[])
end

function builder_add_edge(builder, source, target, polynomial)
    checked(builder) do failure
        @foreign paralift_builder_add_edge(
            builder::Ptr{paralift_builder},
            source::UInt32,
            target::UInt32,
            polynomial::UInt32,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_set_initial_state(builder, state)
    checked(builder) do failure
        @foreign paralift_builder_set_initial_state(
            builder::Ptr{paralift_builder},
            state::UInt32,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_set_initial_states(builder, states)
    checked(builder) do failure
        @foreign paralift_builder_set_initial_states(
            builder::Ptr{paralift_builder},
            collect(UInt32, states)::Ptr{UInt32},
            common_length(length(states))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_set_continuous_time(builder, is_continuous)
    checked(builder) do failure
        @foreign paralift_builder_set_continuous_time(
            builder::Ptr{paralift_builder},
            is_continuous::Bool,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_add_label(builder, label, states)
    checked(builder) do failure
        @foreign paralift_builder_add_label(
            builder::Ptr{paralift_builder},
            label::Cstring,
            collect(UInt32, states)::Ptr{UInt32},
            common_length(length(states))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_add_reward(builder, structure, state, polynomial)
    checked(builder) do failure
        @foreign paralift_builder_add_reward(
            builder::Ptr{paralift_builder},
            structure::Cstring,
            state::UInt32,
            polynomial::UInt32,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_build(builder)
    pmc = Ref{Ptr{paralift_pmc}}()
    checked(builder) do failure
        @foreign paralift_builder_build(
            builder::Ptr{paralift_builder},
            pmc::Ref{Ptr{paralift_pmc}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(pmc[])
end

function builder_add_rewards(builder, structure, first_state, rewards)
    checked(builder) do failure
        @foreign paralift_builder_add_rewards(
            builder::Ptr{paralift_builder},
            structure::Cstring,
            first_state::UInt32,
            collect(UInt32, rewards)::Ptr{UInt32},
            common_length(length(rewards))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_add_step_rewards(builder, structure, first_state, rewards)
    checked(builder) do failure
        @foreign paralift_builder_add_step_rewards(
            builder::Ptr{paralift_builder},
            structure::Cstring,
            first_state::UInt32,
            collect(UInt32, rewards)::Ptr{UInt32},
            common_length(length(rewards))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_add_terms(builder, coefficients, power_starts, parameters, exponents)
    polynomial = Ref{UInt32}()
    checked(builder) do failure
        @foreign paralift_builder_add_terms(
            builder::Ptr{paralift_builder},
            collect(String, coefficients)::Ptr{Cstring},
            collect(Csize_t, power_starts)::Ptr{Csize_t},
            common_length(length(coefficients), length(power_starts) - 1)::Csize_t,
            collect(UInt32, parameters)::Ptr{UInt32},
            collect(UInt32, exponents)::Ptr{UInt32},
            common_length(length(parameters), length(exponents))::Csize_t,
            polynomial::Ref{UInt32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(polynomial[])
end

function builder_add_polynomials(builder, term_starts, coefficients, power_starts, parameters, exponents)
    polynomials = Ref{Ptr{UInt32}}()
    count = Ref{Csize_t}()
    checked(builder, coefficients) do failure
        @foreign paralift_builder_add_polynomials(
            builder::Ptr{paralift_builder},
            collect(Csize_t, term_starts)::Ptr{Csize_t},
            common_length(length(term_starts) - 1)::Csize_t,
            coefficients::Ptr{paralift_numbers},
            collect(Csize_t, power_starts)::Ptr{Csize_t},
            common_length(length(power_starts) - 1)::Csize_t,
            collect(UInt32, parameters)::Ptr{UInt32},
            collect(UInt32, exponents)::Ptr{UInt32},
            common_length(length(parameters), length(exponents))::Csize_t,
            polynomials::Ref{Ptr{UInt32}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(polynomials[], count[])
end

function pmc_terms(pmc, polynomial)
    coefficients = Ref{Ptr{Cstring}}()
    power_starts = Ref{Ptr{Csize_t}}()
    term_count = Ref{Csize_t}()
    parameters = Ref{Ptr{UInt32}}()
    exponents = Ref{Ptr{UInt32}}()
    power_count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_terms(
            pmc::Ptr{paralift_pmc},
            polynomial::UInt32,
            coefficients::Ref{Ptr{Cstring}},
            power_starts::Ref{Ptr{Csize_t}},
            term_count::Ref{Csize_t},
            parameters::Ref{Ptr{UInt32}},
            exponents::Ref{Ptr{UInt32}},
            power_count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(coefficients[], term_count[]), take_array(power_starts[], term_count[] + 1), take_array(parameters[], power_count[]), take_array(exponents[], power_count[])
end

function pmc_all_terms(pmc)
    term_starts = Ref{Ptr{Csize_t}}()
    polynomial_count = Ref{Csize_t}()
    coefficients = Ref{Ptr{paralift_numbers}}()
    power_starts = Ref{Ptr{Csize_t}}()
    term_count = Ref{Csize_t}()
    parameters = Ref{Ptr{UInt32}}()
    exponents = Ref{Ptr{UInt32}}()
    power_count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_all_terms(
            pmc::Ptr{paralift_pmc},
            term_starts::Ref{Ptr{Csize_t}},
            polynomial_count::Ref{Csize_t},
            coefficients::Ref{Ptr{paralift_numbers}},
            power_starts::Ref{Ptr{Csize_t}},
            term_count::Ref{Csize_t},
            parameters::Ref{Ptr{UInt32}},
            exponents::Ref{Ptr{UInt32}},
            power_count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(term_starts[], polynomial_count[] + 1), own(coefficients[]), take_array(power_starts[], term_count[] + 1), take_array(parameters[], power_count[]), take_array(exponents[], power_count[])
end

function pmc_all_quotients(pmc)
    term_starts = Ref{Ptr{Csize_t}}()
    polynomial_count = Ref{Csize_t}()
    coefficients = Ref{Ptr{paralift_numbers}}()
    power_starts = Ref{Ptr{Csize_t}}()
    term_count = Ref{Csize_t}()
    parameters = Ref{Ptr{UInt32}}()
    exponents = Ref{Ptr{UInt32}}()
    power_count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_all_quotients(
            pmc::Ptr{paralift_pmc},
            term_starts::Ref{Ptr{Csize_t}},
            polynomial_count::Ref{Csize_t},
            coefficients::Ref{Ptr{paralift_numbers}},
            power_starts::Ref{Ptr{Csize_t}},
            term_count::Ref{Csize_t},
            parameters::Ref{Ptr{UInt32}},
            exponents::Ref{Ptr{UInt32}},
            power_count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(term_starts[], polynomial_count[] + 1), own(coefficients[]), take_array(power_starts[], term_count[] + 1), take_array(parameters[], power_count[]), take_array(exponents[], power_count[])
end

function builder_parse_polynomials(builder, polynomials)
    entered = Ref{Ptr{UInt32}}()
    count = Ref{Csize_t}()
    checked(builder) do failure
        @foreign paralift_builder_parse_polynomials(
            builder::Ptr{paralift_builder},
            collect(String, polynomials)::Ptr{Cstring},
            common_length(length(polynomials))::Csize_t,
            entered::Ref{Ptr{UInt32}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(entered[], count[])
end

function builder_add_rows(builder, row_starts, targets, weights, polynomials)
    checked(builder) do failure
        @foreign paralift_builder_add_rows(
            builder::Ptr{paralift_builder},
            collect(Csize_t, row_starts)::Ptr{Csize_t},
            common_length(length(row_starts) - 1)::Csize_t,
            collect(UInt32, targets)::Ptr{UInt32},
            collect(UInt32, weights)::Ptr{UInt32},
            common_length(length(targets), length(weights))::Csize_t,
            collect(String, polynomials)::Ptr{Cstring},
            common_length(length(polynomials))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_add_rows_at(builder, first_state, row_starts, targets, weights, polynomials)
    checked(builder) do failure
        @foreign paralift_builder_add_rows_at(
            builder::Ptr{paralift_builder},
            first_state::UInt32,
            collect(Csize_t, row_starts)::Ptr{Csize_t},
            common_length(length(row_starts) - 1)::Csize_t,
            collect(UInt32, targets)::Ptr{UInt32},
            collect(UInt32, weights)::Ptr{UInt32},
            common_length(length(targets), length(weights))::Csize_t,
            collect(String, polynomials)::Ptr{Cstring},
            common_length(length(polynomials))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_add_rows_with_terms(builder, row_starts, targets, weights, term_starts, coefficients, power_starts, parameters, exponents)
    checked(builder) do failure
        @foreign paralift_builder_add_rows_with_terms(
            builder::Ptr{paralift_builder},
            collect(Csize_t, row_starts)::Ptr{Csize_t},
            common_length(length(row_starts) - 1)::Csize_t,
            collect(UInt32, targets)::Ptr{UInt32},
            collect(UInt32, weights)::Ptr{UInt32},
            common_length(length(targets), length(weights))::Csize_t,
            collect(Csize_t, term_starts)::Ptr{Csize_t},
            common_length(length(term_starts) - 1)::Csize_t,
            collect(String, coefficients)::Ptr{Cstring},
            collect(Csize_t, power_starts)::Ptr{Csize_t},
            common_length(length(coefficients), length(power_starts) - 1)::Csize_t,
            collect(UInt32, parameters)::Ptr{UInt32},
            collect(UInt32, exponents)::Ptr{UInt32},
            common_length(length(parameters), length(exponents))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_add_row_chunk(builder, first_state, row_starts, targets, weights)
    checked(builder) do failure
        @foreign paralift_builder_add_row_chunk(
            builder::Ptr{paralift_builder},
            first_state::UInt32,
            collect(Csize_t, row_starts)::Ptr{Csize_t},
            common_length(length(row_starts) - 1)::Csize_t,
            collect(UInt32, targets)::Ptr{UInt32},
            collect(UInt32, weights)::Ptr{UInt32},
            common_length(length(targets), length(weights))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function load_options_new()
    options = Ref{Ptr{paralift_load_options}}()
    checked() do failure
        @foreign paralift_load_options_new(
            options::Ref{Ptr{paralift_load_options}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(options[])
end

function load_options_set_constants(options, constants)
    checked(options) do failure
        @foreign paralift_load_options_set_constants(
            options::Ptr{paralift_load_options},
            constants::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function load_options_set_parameters(options, names)
    checked(options) do failure
        @foreign paralift_load_options_set_parameters(
            options::Ptr{paralift_load_options},
            collect(String, names)::Ptr{Cstring},
            common_length(length(names))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function load_options_set_format(options, format)
    checked(options) do failure
        @foreign paralift_load_options_set_format(
            options::Ptr{paralift_load_options},
            to_constant(format, FORMAT)::Int32,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function load_options_set_max_states(options, max_states)
    checked(options) do failure
        @foreign paralift_load_options_set_max_states(
            options::Ptr{paralift_load_options},
            max_states::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function load_options_set_properties(options, properties)
    checked(options) do failure
        @foreign paralift_load_options_set_properties(
            options::Ptr{paralift_load_options},
            collect(String, properties)::Ptr{Cstring},
            common_length(length(properties))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function load_options_set_states_beyond(options, states)
    checked(options) do failure
        @foreign paralift_load_options_set_states_beyond(
            options::Ptr{paralift_load_options},
            states::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function load_options_set_skip_faulty_properties(options, skip)
    checked(options) do failure
        @foreign paralift_load_options_set_skip_faulty_properties(
            options::Ptr{paralift_load_options},
            skip::Bool,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function load_options_set_threads(options, threads)
    checked(options) do failure
        @foreign paralift_load_options_set_threads(
            options::Ptr{paralift_load_options},
            threads::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function pmc_load(path, options, budget)
    pmc = Ref{Ptr{paralift_pmc}}()
    checked(options, budget) do failure
        @foreign paralift_pmc_load(
            path::Cstring,
            options::Ptr{paralift_load_options},
            budget::Ptr{paralift_budget},
            pmc::Ref{Ptr{paralift_pmc}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(pmc[])
end

function pmc_load_buffer(buffer, options, budget)
    pmc = Ref{Ptr{paralift_pmc}}()
    checked(options, budget) do failure
        @foreign paralift_pmc_load_buffer(
            collect(UInt8, buffer)::Ptr{Cvoid},
            common_length(length(buffer))::Csize_t,
            options::Ptr{paralift_load_options},
            budget::Ptr{paralift_budget},
            pmc::Ref{Ptr{paralift_pmc}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(pmc[])
end

function pmc_serialize(pmc, budget)
    bytes = Ref{Ptr{Cvoid}}()
    size = Ref{Csize_t}()
    checked(pmc, budget) do failure
        @foreign paralift_pmc_serialize(
            pmc::Ptr{paralift_pmc},
            budget::Ptr{paralift_budget},
            bytes::Ref{Ptr{Cvoid}},
            size::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(bytes[], size[])
end

function pmc_deserialize(bytes, budget)
    pmc = Ref{Ptr{paralift_pmc}}()
    checked(budget) do failure
        @foreign paralift_pmc_deserialize(
            collect(UInt8, bytes)::Ptr{Cvoid},
            common_length(length(bytes))::Csize_t,
            budget::Ptr{paralift_budget},
            pmc::Ref{Ptr{paralift_pmc}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(pmc[])
end

function pmc_to_drn(pmc)
    text = Ref{Cstring}()
    checked(pmc) do failure
        @foreign paralift_pmc_to_drn(
            pmc::Ptr{paralift_pmc},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function pmc_write_drn(pmc, path)
    checked(pmc) do failure
        @foreign paralift_pmc_write_drn(
            pmc::Ptr{paralift_pmc},
            path::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function pmc_state_count(pmc)
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_state_count(
            pmc::Ptr{paralift_pmc},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(count[])
end

function pmc_transition_count(pmc)
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_transition_count(
            pmc::Ptr{paralift_pmc},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(count[])
end

function pmc_polynomial_count(pmc)
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_polynomial_count(
            pmc::Ptr{paralift_pmc},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(count[])
end

function pmc_is_continuous_time(pmc)
    is_continuous = Ref{Bool}()
    checked(pmc) do failure
        @foreign paralift_pmc_is_continuous_time(
            pmc::Ptr{paralift_pmc},
            is_continuous::Ref{Bool},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return is_continuous[]
end

function pmc_initial_states(pmc)
    states = Ref{Ptr{UInt32}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_initial_states(
            pmc::Ptr{paralift_pmc},
            states::Ref{Ptr{UInt32}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(states[], count[])
end

function pmc_initial_state(pmc)
    state = Ref{UInt32}()
    checked(pmc) do failure
        @foreign paralift_pmc_initial_state(
            pmc::Ptr{paralift_pmc},
            state::Ref{UInt32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(state[])
end

function pmc_parameters(pmc)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_parameters(
            pmc::Ptr{paralift_pmc},
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[])
end

function pmc_rows(pmc)
    row_starts = Ref{Ptr{Csize_t}}()
    state_count = Ref{Csize_t}()
    targets = Ref{Ptr{UInt32}}()
    weights = Ref{Ptr{UInt32}}()
    edge_count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_rows(
            pmc::Ptr{paralift_pmc},
            row_starts::Ref{Ptr{Csize_t}},
            state_count::Ref{Csize_t},
            targets::Ref{Ptr{UInt32}},
            weights::Ref{Ptr{UInt32}},
            edge_count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(row_starts[], state_count[] + 1), take_array(targets[], edge_count[]), take_array(weights[], edge_count[])
end

function pmc_polynomials(pmc)
    texts = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_polynomials(
            pmc::Ptr{paralift_pmc},
            texts::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(texts[], count[])
end

function pmc_labels(pmc)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_labels(
            pmc::Ptr{paralift_pmc},
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[])
end

function pmc_label_states(pmc, label)
    states = Ref{Ptr{UInt32}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_label_states(
            pmc::Ptr{paralift_pmc},
            label::Cstring,
            states::Ref{Ptr{UInt32}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(states[], count[])
end

function pmc_reward_structures(pmc)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_reward_structures(
            pmc::Ptr{paralift_pmc},
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[])
end

function pmc_rewards(pmc, structure)
    polynomials = Ref{Ptr{UInt32}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_rewards(
            pmc::Ptr{paralift_pmc},
            structure::Csize_t,
            polynomials::Ref{Ptr{UInt32}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(polynomials[], count[])
end

function pmc_warnings(pmc)
    warnings = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_warnings(
            pmc::Ptr{paralift_pmc},
            warnings::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(warnings[], count[])
end

function pmc_with_label(pmc, label, states)
    labelled = Ref{Ptr{paralift_pmc}}()
    checked(pmc) do failure
        @foreign paralift_pmc_with_label(
            pmc::Ptr{paralift_pmc},
            label::Cstring,
            collect(UInt32, states)::Ptr{UInt32},
            common_length(length(states))::Csize_t,
            labelled::Ref{Ptr{paralift_pmc}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(labelled[])
end

function pmc_variables(pmc)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_variables(
            pmc::Ptr{paralift_pmc},
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[])
end

function pmc_value_names(pmc, variable)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_value_names(
            pmc::Ptr{paralift_pmc},
            variable::Csize_t,
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[])
end

function pmc_variable_ranges(pmc)
    ends = Ref{Ptr{Int64}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_variable_ranges(
            pmc::Ptr{paralift_pmc},
            ends::Ref{Ptr{Int64}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(ends[], count[])
end

function pmc_deadlocks(pmc)
    states = Ref{Ptr{UInt32}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_deadlocks(
            pmc::Ptr{paralift_pmc},
            states::Ref{Ptr{UInt32}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(states[], count[])
end

function pmc_valuations(pmc)
    values = Ref{Ptr{Int64}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_valuations(
            pmc::Ptr{paralift_pmc},
            values::Ref{Ptr{Int64}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(values[], count[])
end

function builder_add_choice(builder, state, action, targets, weights)
    choice = Ref{Csize_t}()
    checked(builder) do failure
        @foreign paralift_builder_add_choice(
            builder::Ptr{paralift_builder},
            state::UInt32,
            action::Cstring,
            collect(UInt32, targets)::Ptr{UInt32},
            collect(UInt32, weights)::Ptr{UInt32},
            common_length(length(targets), length(weights))::Csize_t,
            choice::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(choice[])
end

function builder_add_row_groups(builder, first_state, group_starts, row_starts, targets, weights, actions)
    first_choice = Ref{Csize_t}()
    checked(builder) do failure
        @foreign paralift_builder_add_row_groups(
            builder::Ptr{paralift_builder},
            first_state::UInt32,
            collect(Csize_t, group_starts)::Ptr{Csize_t},
            common_length(length(group_starts) - 1)::Csize_t,
            collect(Csize_t, row_starts)::Ptr{Csize_t},
            common_length(length(row_starts) - 1)::Csize_t,
            collect(UInt32, targets)::Ptr{UInt32},
            collect(UInt32, weights)::Ptr{UInt32},
            common_length(length(targets), length(weights))::Csize_t,
            collect(String, actions)::Ptr{Cstring},
            common_length(length(actions))::Csize_t,
            first_choice::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(first_choice[])
end

function builder_add_choice_rewards(builder, structure, first_choice, rewards)
    checked(builder) do failure
        @foreign paralift_builder_add_choice_rewards(
            builder::Ptr{paralift_builder},
            structure::Cstring,
            first_choice::Csize_t,
            collect(UInt32, rewards)::Ptr{UInt32},
            common_length(length(rewards))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function builder_add_interval(builder, source, target, lower, upper)
    checked(builder) do failure
        @foreign paralift_builder_add_interval(
            builder::Ptr{paralift_builder},
            source::UInt32,
            target::UInt32,
            lower::UInt32,
            upper::UInt32,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function pmc_has_choices(pmc)
    has_choices = Ref{Bool}()
    checked(pmc) do failure
        @foreign paralift_pmc_has_choices(
            pmc::Ptr{paralift_pmc},
            has_choices::Ref{Bool},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return has_choices[]
end

function pmc_has_intervals(pmc)
    has_intervals = Ref{Bool}()
    checked(pmc) do failure
        @foreign paralift_pmc_has_intervals(
            pmc::Ptr{paralift_pmc},
            has_intervals::Ref{Bool},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return has_intervals[]
end

function pmc_choice_count(pmc)
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_choice_count(
            pmc::Ptr{paralift_pmc},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(count[])
end

function pmc_row_groups(pmc)
    group_starts = Ref{Ptr{Csize_t}}()
    state_count = Ref{Csize_t}()
    row_starts = Ref{Ptr{Csize_t}}()
    choice_count = Ref{Csize_t}()
    targets = Ref{Ptr{UInt32}}()
    weights = Ref{Ptr{UInt32}}()
    edge_count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_row_groups(
            pmc::Ptr{paralift_pmc},
            group_starts::Ref{Ptr{Csize_t}},
            state_count::Ref{Csize_t},
            row_starts::Ref{Ptr{Csize_t}},
            choice_count::Ref{Csize_t},
            targets::Ref{Ptr{UInt32}},
            weights::Ref{Ptr{UInt32}},
            edge_count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(group_starts[], state_count[] + 1), take_array(row_starts[], choice_count[] + 1), take_array(targets[], edge_count[]), take_array(weights[], edge_count[])
end

function pmc_actions(pmc)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_actions(
            pmc::Ptr{paralift_pmc},
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[])
end

function pmc_intervals(pmc)
    row_starts = Ref{Ptr{Csize_t}}()
    state_count = Ref{Csize_t}()
    targets = Ref{Ptr{UInt32}}()
    lower_ends = Ref{Ptr{UInt32}}()
    upper_ends = Ref{Ptr{UInt32}}()
    edge_count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_intervals(
            pmc::Ptr{paralift_pmc},
            row_starts::Ref{Ptr{Csize_t}},
            state_count::Ref{Csize_t},
            targets::Ref{Ptr{UInt32}},
            lower_ends::Ref{Ptr{UInt32}},
            upper_ends::Ref{Ptr{UInt32}},
            edge_count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(row_starts[], state_count[] + 1), take_array(targets[], edge_count[]), take_array(lower_ends[], edge_count[]), take_array(upper_ends[], edge_count[])
end

function property_parse(text)
    property = Ref{Ptr{paralift_property}}()
    checked() do failure
        @foreign paralift_property_parse(
            text::Cstring,
            property::Ref{Ptr{paralift_property}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(property[])
end

function property_load(path)
    property = Ref{Ptr{paralift_property}}()
    checked() do failure
        @foreign paralift_property_load(
            path::Cstring,
            property::Ref{Ptr{paralift_property}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(property[])
end

function property_to_text(property)
    text = Ref{Cstring}()
    checked(property) do failure
        @foreign paralift_property_to_text(
            property::Ptr{paralift_property},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function pmc_property_names(pmc)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(pmc) do failure
        @foreign paralift_pmc_property_names(
            pmc::Ptr{paralift_pmc},
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[])
end

function pmc_property(pmc, name_or_text)
    property = Ref{Ptr{paralift_property}}()
    checked(pmc) do failure
        @foreign paralift_pmc_property(
            pmc::Ptr{paralift_pmc},
            name_or_text::Cstring,
            property::Ref{Ptr{paralift_property}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(property[])
end

function property_with_threshold(property, threshold)
    changed = Ref{Ptr{paralift_property}}()
    checked(property, threshold) do failure
        @foreign paralift_property_with_threshold(
            property::Ptr{paralift_property},
            threshold::Ptr{paralift_numbers},
            changed::Ref{Ptr{paralift_property}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(changed[])
end

function property_and(first, second)
    both = Ref{Ptr{paralift_property}}()
    checked(first, second) do failure
        @foreign paralift_property_and(
            first::Ptr{paralift_property},
            second::Ptr{paralift_property},
            both::Ref{Ptr{paralift_property}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(both[])
end

function property_conjuncts(property)
    texts = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(property) do failure
        @foreign paralift_property_conjuncts(
            property::Ptr{paralift_property},
            texts::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(texts[], count[])
end

function property_file_load(path, constants)
    file = Ref{Ptr{paralift_property_file}}()
    checked() do failure
        @foreign paralift_property_file_load(
            path::Cstring,
            constants::Cstring,
            file::Ref{Ptr{paralift_property_file}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(file[])
end

function property_file_parse(text, constants)
    file = Ref{Ptr{paralift_property_file}}()
    checked() do failure
        @foreign paralift_property_file_parse(
            text::Cstring,
            constants::Cstring,
            file::Ref{Ptr{paralift_property_file}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(file[])
end

function property_file_names(file)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(file) do failure
        @foreign paralift_property_file_names(
            file::Ptr{paralift_property_file},
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[])
end

function property_file_get(file, position)
    property = Ref{Ptr{paralift_property}}()
    checked(file) do failure
        @foreign paralift_property_file_get(
            file::Ptr{paralift_property_file},
            position::Csize_t,
            property::Ref{Ptr{paralift_property}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(property[])
end

function property_file_other_constants(file, constants)
    others = Ref{Cstring}()
    checked(file) do failure
        @foreign paralift_property_file_other_constants(
            file::Ptr{paralift_property_file},
            constants::Cstring,
            others::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(others[])
end

function points_new(names, values)
    points = Ref{Ptr{paralift_points}}()
    checked() do failure
        @foreign paralift_points_new(
            collect(String, names)::Ptr{Cstring},
            common_length(length(names))::Csize_t,
            collect(Cdouble, values)::Ptr{Cdouble},
            common_length(length(values))::Csize_t,
            points::Ref{Ptr{paralift_points}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(points[])
end

function points_from_numbers(names, values)
    points = Ref{Ptr{paralift_points}}()
    checked(values) do failure
        @foreign paralift_points_from_numbers(
            collect(String, names)::Ptr{Cstring},
            common_length(length(names))::Csize_t,
            values::Ptr{paralift_numbers},
            points::Ref{Ptr{paralift_points}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(points[])
end

function points_grid(pmc, region, steps)
    points = Ref{Ptr{paralift_points}}()
    checked(pmc, region) do failure
        @foreign paralift_points_grid(
            pmc::Ptr{paralift_pmc},
            region::Ptr{paralift_region},
            steps::Csize_t,
            points::Ref{Ptr{paralift_points}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(points[])
end

function points_load(pmc, path)
    points = Ref{Ptr{paralift_points}}()
    checked(pmc) do failure
        @foreign paralift_points_load(
            pmc::Ptr{paralift_pmc},
            path::Cstring,
            points::Ref{Ptr{paralift_points}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(points[])
end

function points_to_doubles(points)
    names = Ref{Ptr{Cstring}}()
    name_count = Ref{Csize_t}()
    values = Ref{Ptr{Cdouble}}()
    value_count = Ref{Csize_t}()
    checked(points) do failure
        @foreign paralift_points_to_doubles(
            points::Ptr{paralift_points},
            names::Ref{Ptr{Cstring}},
            name_count::Ref{Csize_t},
            values::Ref{Ptr{Cdouble}},
            value_count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], name_count[]), take_array(values[], value_count[])
end

function region_new()
    region = Ref{Ptr{paralift_region}}()
    checked() do failure
        @foreign paralift_region_new(
            region::Ref{Ptr{paralift_region}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(region[])
end

function region_parse(text)
    region = Ref{Ptr{paralift_region}}()
    checked() do failure
        @foreign paralift_region_parse(
            text::Cstring,
            region::Ref{Ptr{paralift_region}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(region[])
end

function region_load(path)
    region = Ref{Ptr{paralift_region}}()
    checked() do failure
        @foreign paralift_region_load(
            path::Cstring,
            region::Ref{Ptr{paralift_region}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(region[])
end

function region_set_range(region, name, lower, upper)
    checked(region) do failure
        @foreign paralift_region_set_range(
            region::Ptr{paralift_region},
            name::Cstring,
            lower::Cstring,
            upper::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function region_set_discrete(region, name)
    checked(region) do failure
        @foreign paralift_region_set_discrete(
            region::Ptr{paralift_region},
            name::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function region_set_logarithmic(region, name)
    checked(region) do failure
        @foreign paralift_region_set_logarithmic(
            region::Ptr{paralift_region},
            name::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function region_to_text(region)
    text = Ref{Cstring}()
    checked(region) do failure
        @foreign paralift_region_to_text(
            region::Ptr{paralift_region},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function region_copy(region)
    copy = Ref{Ptr{paralift_region}}()
    checked(region) do failure
        @foreign paralift_region_copy(
            region::Ptr{paralift_region},
            copy::Ref{Ptr{paralift_region}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(copy[])
end

function region_from_numbers(names, ends)
    region = Ref{Ptr{paralift_region}}()
    checked(ends) do failure
        @foreign paralift_region_from_numbers(
            collect(String, names)::Ptr{Cstring},
            common_length(length(names))::Csize_t,
            ends::Ptr{paralift_numbers},
            region::Ref{Ptr{paralift_region}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(region[])
end

function region_numbers(region)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    ends = Ref{Ptr{paralift_numbers}}()
    checked(region) do failure
        @foreign paralift_region_numbers(
            region::Ptr{paralift_region},
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            ends::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[]), own(ends[])
end

function region_is_discrete(region, name)
    is_discrete = Ref{Bool}()
    checked(region) do failure
        @foreign paralift_region_is_discrete(
            region::Ptr{paralift_region},
            name::Cstring,
            is_discrete::Ref{Bool},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return is_discrete[]
end

function point_new()
    point = Ref{Ptr{paralift_point}}()
    checked() do failure
        @foreign paralift_point_new(
            point::Ref{Ptr{paralift_point}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(point[])
end

function point_parse(text)
    point = Ref{Ptr{paralift_point}}()
    checked() do failure
        @foreign paralift_point_parse(
            text::Cstring,
            point::Ref{Ptr{paralift_point}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(point[])
end

function point_load(path)
    point = Ref{Ptr{paralift_point}}()
    checked() do failure
        @foreign paralift_point_load(
            path::Cstring,
            point::Ref{Ptr{paralift_point}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(point[])
end

function point_set(point, name, value)
    checked(point) do failure
        @foreign paralift_point_set(
            point::Ptr{paralift_point},
            name::Cstring,
            value::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function point_get(point, name)
    value = Ref{Cstring}()
    checked(point) do failure
        @foreign paralift_point_get(
            point::Ptr{paralift_point},
            name::Cstring,
            value::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(value[])
end

function point_entries(point)
    names = Ref{Ptr{Cstring}}()
    values = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(point) do failure
        @foreign paralift_point_entries(
            point::Ptr{paralift_point},
            names::Ref{Ptr{Cstring}},
            values::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[]), take_array(values[], count[])
end

function point_to_text(point)
    text = Ref{Cstring}()
    checked(point) do failure
        @foreign paralift_point_to_text(
            point::Ptr{paralift_point},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function point_from_numbers(names, values)
    point = Ref{Ptr{paralift_point}}()
    checked(values) do failure
        @foreign paralift_point_from_numbers(
            collect(String, names)::Ptr{Cstring},
            common_length(length(names))::Csize_t,
            values::Ptr{paralift_numbers},
            point::Ref{Ptr{paralift_point}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(point[])
end

function point_numbers(point)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    values = Ref{Ptr{paralift_numbers}}()
    checked(point) do failure
        @foreign paralift_point_numbers(
            point::Ptr{paralift_point},
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            values::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[]), own(values[])
end

function options_new()
    options = Ref{Ptr{paralift_options}}()
    checked() do failure
        @foreign paralift_options_new(
            options::Ref{Ptr{paralift_options}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(options[])
end

function options_set_threads(options, threads)
    checked(options) do failure
        @foreign paralift_options_set_threads(
            options::Ptr{paralift_options},
            threads::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function options_set_big_step(options, big_step)
    checked(options) do failure
        @foreign paralift_options_set_big_step(
            options::Ptr{paralift_options},
            to_constant(big_step, BIG_STEP)::Int32,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function options_set_plain(options, plain)
    checked(options) do failure
        @foreign paralift_options_set_plain(
            options::Ptr{paralift_options},
            plain::Bool,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function options_set_splitting(options, splitting)
    checked(options) do failure
        @foreign paralift_options_set_splitting(
            options::Ptr{paralift_options},
            to_constant(splitting, SPLITTING)::Int32,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function options_set_vectorize(options, vectorize)
    checked(options) do failure
        @foreign paralift_options_set_vectorize(
            options::Ptr{paralift_options},
            vectorize::Bool,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function options_set_certify(options, certify)
    checked(options) do failure
        @foreign paralift_options_set_certify(
            options::Ptr{paralift_options},
            certify::Bool,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function options_set_planes(options, planes)
    checked(options) do failure
        @foreign paralift_options_set_planes(
            options::Ptr{paralift_options},
            planes::Bool,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function options_set_strict(options, strict)
    checked(options) do failure
        @foreign paralift_options_set_strict(
            options::Ptr{paralift_options},
            strict::Bool,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function session_new_verify(pmc, property, region, options)
    session = Ref{Ptr{paralift_session}}()
    checked(pmc, property, region, options) do failure
        @foreign paralift_session_new_verify(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            region::Ptr{paralift_region},
            options::Ptr{paralift_options},
            session::Ref{Ptr{paralift_session}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(session[])
end

function session_new_optimize(pmc, property, region, direction, precision, options)
    session = Ref{Ptr{paralift_session}}()
    checked(pmc, property, region, options) do failure
        @foreign paralift_session_new_optimize(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            region::Ptr{paralift_region},
            to_constant(direction, DIRECTION)::Int32,
            precision::Cdouble,
            options::Ptr{paralift_options},
            session::Ref{Ptr{paralift_session}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(session[])
end

function session_new_optimize_subject_to(pmc, property, requirement, region, direction, precision, options)
    session = Ref{Ptr{paralift_session}}()
    checked(pmc, property, requirement, region, options) do failure
        @foreign paralift_session_new_optimize_subject_to(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            requirement::Ptr{paralift_property},
            region::Ptr{paralift_region},
            to_constant(direction, DIRECTION)::Int32,
            precision::Cdouble,
            options::Ptr{paralift_options},
            session::Ref{Ptr{paralift_session}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(session[])
end

function session_new_partition(pmc, property, region, coverage, options)
    session = Ref{Ptr{paralift_session}}()
    checked(pmc, property, region, options) do failure
        @foreign paralift_session_new_partition(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            region::Ptr{paralift_region},
            coverage::Cdouble,
            options::Ptr{paralift_options},
            session::Ref{Ptr{paralift_session}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(session[])
end

function session_run(session, budget, callback, user_data)
    result = Ref{Ptr{paralift_result}}()
    checked(session, budget) do failure
        @foreign paralift_session_run(
            session::Ptr{paralift_session},
            budget::Ptr{paralift_budget},
            callback::Ptr{Cvoid},
            user_data::Ptr{Cvoid},
            result::Ref{Ptr{paralift_result}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(result[])
end

function session_report(session, callback, user_data)
    checked(session) do failure
        @foreign paralift_session_report(
            session::Ptr{paralift_session},
            callback::Ptr{Cvoid},
            user_data::Ptr{Cvoid},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function session_cancel(session)
    checked(session) do failure
        @foreign paralift_session_cancel(
            session::Ptr{paralift_session},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function session_boxes(session)
    boxes = Ref{Ptr{paralift_boxes}}()
    checked(session) do failure
        @foreign paralift_session_boxes(
            session::Ptr{paralift_session},
            boxes::Ref{Ptr{paralift_boxes}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(boxes[])
end

function session_label_at(session, point)
    label = Ref{Int32}()
    checked(session, point) do failure
        @foreign paralift_session_label_at(
            session::Ptr{paralift_session},
            point::Ptr{paralift_point},
            label::Ref{Int32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return get(LABEL, label[], :other)
end

function session_undecided_boxes(session)
    boxes = Ref{Ptr{paralift_boxes}}()
    checked(session) do failure
        @foreign paralift_session_undecided_boxes(
            session::Ptr{paralift_session},
            boxes::Ref{Ptr{paralift_boxes}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(boxes[])
end

function progress_bounds(progress)
    has_bounds = Ref{Bool}()
    lower = Ref{Cdouble}()
    upper = Ref{Cdouble}()
    checked(progress) do failure
        @foreign paralift_progress_bounds(
            progress::Ptr{paralift_progress},
            has_bounds::Ref{Bool},
            lower::Ref{Cdouble},
            upper::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return has_bounds[], lower[], upper[]
end

function progress_shares(progress)
    holds = Ref{Cdouble}()
    violated = Ref{Cdouble}()
    ill_defined = Ref{Cdouble}()
    unknown = Ref{Cdouble}()
    checked(progress) do failure
        @foreign paralift_progress_shares(
            progress::Ptr{paralift_progress},
            holds::Ref{Cdouble},
            violated::Ref{Cdouble},
            ill_defined::Ref{Cdouble},
            unknown::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return holds[], violated[], ill_defined[], unknown[]
end

function progress_regions(progress)
    regions = Ref{UInt64}()
    checked(progress) do failure
        @foreign paralift_progress_regions(
            progress::Ptr{paralift_progress},
            regions::Ref{UInt64},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(regions[])
end

function progress_seconds(progress)
    seconds = Ref{Cdouble}()
    checked(progress) do failure
        @foreign paralift_progress_seconds(
            progress::Ptr{paralift_progress},
            seconds::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return seconds[]
end

function progress_pending(progress)
    pending = Ref{Csize_t}()
    checked(progress) do failure
        @foreign paralift_progress_pending(
            progress::Ptr{paralift_progress},
            pending::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(pending[])
end

function progress_new_boxes(progress)
    boxes = Ref{Ptr{paralift_boxes}}()
    checked(progress) do failure
        @foreign paralift_progress_new_boxes(
            progress::Ptr{paralift_progress},
            boxes::Ref{Ptr{paralift_boxes}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(boxes[])
end

function progress_phase(progress)
    phase = Ref{Int32}()
    done = Ref{Csize_t}()
    states = Ref{Csize_t}()
    checked(progress) do failure
        @foreign paralift_progress_phase(
            progress::Ptr{paralift_progress},
            phase::Ref{Int32},
            done::Ref{Csize_t},
            states::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return get(PHASE, phase[], :other), Int(done[]), Int(states[])
end

function budget_set_callback(budget, callback, user_data)
    checked(budget) do failure
        @foreign paralift_budget_set_callback(
            budget::Ptr{paralift_budget},
            callback::Ptr{Cvoid},
            user_data::Ptr{Cvoid},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function result_verdict(result)
    verdict = Ref{Int32}()
    checked(result) do failure
        @foreign paralift_result_verdict(
            result::Ptr{paralift_result},
            verdict::Ref{Int32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return get(VERDICT, verdict[], :other)
end

function result_stop(result)
    stop = Ref{Int32}()
    checked(result) do failure
        @foreign paralift_result_stop(
            result::Ptr{paralift_result},
            stop::Ref{Int32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return get(STOP, stop[], :other)
end

function result_obstacle(result)
    cause = Ref{Int32}()
    region = Ref{Cstring}()
    explanation = Ref{Cstring}()
    advice = Ref{Cstring}()
    checked(result) do failure
        @foreign paralift_result_obstacle(
            result::Ptr{paralift_result},
            cause::Ref{Int32},
            region::Ref{Cstring},
            explanation::Ref{Cstring},
            advice::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return get(CAUSE, cause[], :other), take_text(region[]), take_text(explanation[]), take_text(advice[])
end

function result_vacuous(result)
    vacuous = Ref{Bool}()
    checked(result) do failure
        @foreign paralift_result_vacuous(
            result::Ptr{paralift_result},
            vacuous::Ref{Bool},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return vacuous[]
end

function result_infeasible(result)
    infeasible = Ref{Bool}()
    checked(result) do failure
        @foreign paralift_result_infeasible(
            result::Ptr{paralift_result},
            infeasible::Ref{Bool},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return infeasible[]
end

function result_violated_conjunct(result)
    is_violated = Ref{Bool}()
    position = Ref{Csize_t}()
    checked(result) do failure
        @foreign paralift_result_violated_conjunct(
            result::Ptr{paralift_result},
            is_violated::Ref{Bool},
            position::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return is_violated[], Int(position[])
end

function result_bounds(result)
    has_bounds = Ref{Bool}()
    lower = Ref{Cdouble}()
    upper = Ref{Cdouble}()
    checked(result) do failure
        @foreign paralift_result_bounds(
            result::Ptr{paralift_result},
            has_bounds::Ref{Bool},
            lower::Ref{Cdouble},
            upper::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return has_bounds[], lower[], upper[]
end

function result_witness(result)
    witness = Ref{Ptr{paralift_point}}()
    checked(result) do failure
        @foreign paralift_result_witness(
            result::Ptr{paralift_result},
            witness::Ref{Ptr{paralift_point}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(witness[])
end

function result_holds_at(result)
    point = Ref{Ptr{paralift_point}}()
    checked(result) do failure
        @foreign paralift_result_holds_at(
            result::Ptr{paralift_result},
            point::Ref{Ptr{paralift_point}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(point[])
end

function result_violated_at(result)
    point = Ref{Ptr{paralift_point}}()
    checked(result) do failure
        @foreign paralift_result_violated_at(
            result::Ptr{paralift_result},
            point::Ref{Ptr{paralift_point}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(point[])
end

function result_shares(result)
    holds = Ref{Cdouble}()
    violated = Ref{Cdouble}()
    ill_defined = Ref{Cdouble}()
    unknown = Ref{Cdouble}()
    checked(result) do failure
        @foreign paralift_result_shares(
            result::Ptr{paralift_result},
            holds::Ref{Cdouble},
            violated::Ref{Cdouble},
            ill_defined::Ref{Cdouble},
            unknown::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return holds[], violated[], ill_defined[], unknown[]
end

function result_regions(result)
    regions = Ref{UInt64}()
    checked(result) do failure
        @foreign paralift_result_regions(
            result::Ptr{paralift_result},
            regions::Ref{UInt64},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(regions[])
end

function result_seconds(result)
    seconds = Ref{Cdouble}()
    checked(result) do failure
        @foreign paralift_result_seconds(
            result::Ptr{paralift_result},
            seconds::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return seconds[]
end

function result_warnings(result)
    warnings = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(result) do failure
        @foreign paralift_result_warnings(
            result::Ptr{paralift_result},
            warnings::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(warnings[], count[])
end

function result_excluded(result)
    text = Ref{Cstring}()
    checked(result) do failure
        @foreign paralift_result_excluded(
            result::Ptr{paralift_result},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function boxes_count(boxes)
    count = Ref{Csize_t}()
    checked(boxes) do failure
        @foreign paralift_boxes_count(
            boxes::Ptr{paralift_boxes},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(count[])
end

function boxes_label(boxes, index)
    label = Ref{Int32}()
    checked(boxes) do failure
        @foreign paralift_boxes_label(
            boxes::Ptr{paralift_boxes},
            index::Csize_t,
            label::Ref{Int32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return get(LABEL, label[], :other)
end

function boxes_ranges(boxes, index)
    lower = Ref{Ptr{Cstring}}()
    upper = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(boxes) do failure
        @foreign paralift_boxes_ranges(
            boxes::Ptr{paralift_boxes},
            index::Csize_t,
            lower::Ref{Ptr{Cstring}},
            upper::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(lower[], count[]), take_array(upper[], count[])
end

function boxes_half_spaces(boxes, first, most)
    parts = Ref{Ptr{UInt32}}()
    count = Ref{Csize_t}()
    half_spaces = Ref{Ptr{paralift_numbers}}()
    checked(boxes) do failure
        @foreign paralift_boxes_half_spaces(
            boxes::Ptr{paralift_boxes},
            first::Csize_t,
            most::Csize_t,
            parts::Ref{Ptr{UInt32}},
            count::Ref{Csize_t},
            half_spaces::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(parts[], count[]), own(half_spaces[])
end

function boxes_all(boxes)
    labels = Ref{Ptr{Int32}}()
    count = Ref{Csize_t}()
    ends = Ref{Ptr{paralift_numbers}}()
    checked(boxes) do failure
        @foreign paralift_boxes_all(
            boxes::Ptr{paralift_boxes},
            labels::Ref{Ptr{Int32}},
            count::Ref{Csize_t},
            ends::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(labels[], count[]), own(ends[])
end

function session_save(session)
    bytes = Ref{Ptr{Cvoid}}()
    size = Ref{Csize_t}()
    checked(session) do failure
        @foreign paralift_session_save(
            session::Ptr{paralift_session},
            bytes::Ref{Ptr{Cvoid}},
            size::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(bytes[], size[])
end

function session_restore(session, bytes)
    checked(session) do failure
        @foreign paralift_session_restore(
            session::Ptr{paralift_session},
            collect(UInt8, bytes)::Ptr{Cvoid},
            common_length(length(bytes))::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function session_split(session, fraction)
    bytes = Ref{Ptr{Cvoid}}()
    size = Ref{Csize_t}()
    checked(session) do failure
        @foreign paralift_session_split(
            session::Ptr{paralift_session},
            fraction::Cdouble,
            bytes::Ref{Ptr{Cvoid}},
            size::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(bytes[], size[])
end

function session_merge(session, bytes)
    counted = Ref{Bool}()
    checked(session) do failure
        @foreign paralift_session_merge(
            session::Ptr{paralift_session},
            collect(UInt8, bytes)::Ptr{Cvoid},
            common_length(length(bytes))::Csize_t,
            counted::Ref{Bool},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return counted[]
end

function session_best(session)
    bytes = Ref{Ptr{Cvoid}}()
    size = Ref{Csize_t}()
    checked(session) do failure
        @foreign paralift_session_best(
            session::Ptr{paralift_session},
            bytes::Ref{Ptr{Cvoid}},
            size::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(bytes[], size[])
end

function session_recall(session)
    checked(session) do failure
        @foreign paralift_session_recall(
            session::Ptr{paralift_session},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function session_is_finished(session)
    is_finished = Ref{Bool}()
    checked(session) do failure
        @foreign paralift_session_is_finished(
            session::Ptr{paralift_session},
            is_finished::Ref{Bool},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return is_finished[]
end

function session_set_checkpoint(session, path, seconds)
    checked(session) do failure
        @foreign paralift_session_set_checkpoint(
            session::Ptr{paralift_session},
            path::Cstring,
            seconds::Cdouble,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function picture_to_svg(picture)
    text = Ref{Cstring}()
    checked(picture) do failure
        @foreign paralift_picture_to_svg(
            picture::Ptr{paralift_picture},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function picture_to_png(picture)
    bytes = Ref{Ptr{Cvoid}}()
    size = Ref{Csize_t}()
    checked(picture) do failure
        @foreign paralift_picture_to_png(
            picture::Ptr{paralift_picture},
            bytes::Ref{Ptr{Cvoid}},
            size::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(bytes[], size[])
end

function picture_write(picture, path)
    checked(picture) do failure
        @foreign paralift_picture_write(
            picture::Ptr{paralift_picture},
            path::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function plot_options_new()
    options = Ref{Ptr{paralift_plot_options}}()
    checked() do failure
        @foreign paralift_plot_options_new(
            options::Ref{Ptr{paralift_plot_options}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(options[])
end

function plot_options_set_x(options, name)
    checked(options) do failure
        @foreign paralift_plot_options_set_x(
            options::Ptr{paralift_plot_options},
            name::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function plot_options_set_y(options, name)
    checked(options) do failure
        @foreign paralift_plot_options_set_y(
            options::Ptr{paralift_plot_options},
            name::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function plot_options_set_slice(options, slice)
    checked(options, slice) do failure
        @foreign paralift_plot_options_set_slice(
            options::Ptr{paralift_plot_options},
            slice::Ptr{paralift_point},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function plot_options_set_title(options, title)
    checked(options) do failure
        @foreign paralift_plot_options_set_title(
            options::Ptr{paralift_plot_options},
            title::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function plot_options_add_logarithmic(options, name)
    checked(options) do failure
        @foreign paralift_plot_options_add_logarithmic(
            options::Ptr{paralift_plot_options},
            name::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function plot_options_set_logarithmic_value(options, is_logarithmic)
    checked(options) do failure
        @foreign paralift_plot_options_set_logarithmic_value(
            options::Ptr{paralift_plot_options},
            is_logarithmic::Bool,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function session_plot(session, options)
    picture = Ref{Ptr{paralift_picture}}()
    checked(session, options) do failure
        @foreign paralift_session_plot(
            session::Ptr{paralift_session},
            options::Ptr{paralift_plot_options},
            picture::Ref{Ptr{paralift_picture}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(picture[])
end

function session_to_svg(session, options)
    text = Ref{Cstring}()
    checked(session, options) do failure
        @foreign paralift_session_to_svg(
            session::Ptr{paralift_session},
            options::Ptr{paralift_plot_options},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function draw_partition(names, region, labels, ends, holds, violated, ill_defined, unknown, options)
    text = Ref{Cstring}()
    checked(region, options) do failure
        @foreign paralift_draw_partition(
            collect(String, names)::Ptr{Cstring},
            common_length(length(names))::Csize_t,
            region::Ptr{paralift_region},
            collect(UInt32, labels)::Ptr{UInt32},
            common_length(length(labels))::Csize_t,
            collect(String, ends)::Ptr{Cstring},
            common_length(length(ends))::Csize_t,
            holds::Cdouble,
            violated::Cdouble,
            ill_defined::Cdouble,
            unknown::Cdouble,
            options::Ptr{paralift_plot_options},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function draw_partition_with_planes(names, region, labels, ends, parts, half_spaces, holds, violated, ill_defined, unknown, options)
    text = Ref{Cstring}()
    checked(region, half_spaces, options) do failure
        @foreign paralift_draw_partition_with_planes(
            collect(String, names)::Ptr{Cstring},
            common_length(length(names))::Csize_t,
            region::Ptr{paralift_region},
            collect(UInt32, labels)::Ptr{UInt32},
            common_length(length(labels))::Csize_t,
            collect(String, ends)::Ptr{Cstring},
            common_length(length(ends))::Csize_t,
            collect(UInt32, parts)::Ptr{UInt32},
            common_length(length(parts))::Csize_t,
            half_spaces::Ptr{paralift_numbers},
            holds::Cdouble,
            violated::Cdouble,
            ill_defined::Cdouble,
            unknown::Cdouble,
            options::Ptr{paralift_plot_options},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function picture_of_boxes(names, region, labels, ends, parts, half_spaces, holds, violated, ill_defined, unknown, holds_at, violated_at, options)
    picture = Ref{Ptr{paralift_picture}}()
    checked(region, half_spaces, holds_at, violated_at, options) do failure
        @foreign paralift_picture_of_boxes(
            collect(String, names)::Ptr{Cstring},
            common_length(length(names))::Csize_t,
            region::Ptr{paralift_region},
            collect(UInt32, labels)::Ptr{UInt32},
            common_length(length(labels))::Csize_t,
            collect(String, ends)::Ptr{Cstring},
            common_length(length(ends))::Csize_t,
            collect(UInt32, parts)::Ptr{UInt32},
            common_length(length(parts))::Csize_t,
            half_spaces::Ptr{paralift_numbers},
            holds::Cdouble,
            violated::Cdouble,
            ill_defined::Cdouble,
            unknown::Cdouble,
            holds_at::Ptr{paralift_point},
            violated_at::Ptr{paralift_point},
            options::Ptr{paralift_plot_options},
            picture::Ref{Ptr{paralift_picture}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(picture[])
end

function session_write_svg(session, path, options)
    checked(session, options) do failure
        @foreign paralift_session_write_svg(
            session::Ptr{paralift_session},
            path::Cstring,
            options::Ptr{paralift_plot_options},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function bounds(pmc, property, region, options, budget)
    has_bounds = Ref{Bool}()
    lower = Ref{Cdouble}()
    upper = Ref{Cdouble}()
    checked(pmc, property, region, options, budget) do failure
        @foreign paralift_bounds(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            region::Ptr{paralift_region},
            options::Ptr{paralift_options},
            budget::Ptr{paralift_budget},
            has_bounds::Ref{Bool},
            lower::Ref{Cdouble},
            upper::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return has_bounds[], lower[], upper[]
end

function review(pmc, property, region, budget)
    excluded = Ref{Cstring}()
    warnings = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(pmc, property, region, budget) do failure
        @foreign paralift_review(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            region::Ptr{paralift_region},
            budget::Ptr{paralift_budget},
            excluded::Ref{Cstring},
            warnings::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(excluded[]), take_array(warnings[], count[])
end

function region_from_point(point)
    region = Ref{Ptr{paralift_region}}()
    checked(point) do failure
        @foreign paralift_region_from_point(
            point::Ptr{paralift_point},
            region::Ref{Ptr{paralift_region}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(region[])
end

function evaluate(pmc, property, point, budget)
    exact = Ref{Cstring}()
    value = Ref{Cdouble}()
    checked(pmc, property, point, budget) do failure
        @foreign paralift_evaluate(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            point::Ptr{paralift_point},
            budget::Ptr{paralift_budget},
            exact::Ref{Cstring},
            value::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(exact[]), value[]
end

function enclose(pmc, property, point, of_all_states, budget)
    exact = Ref{Ptr{paralift_numbers}}()
    ends = Ref{Ptr{Cdouble}}()
    count = Ref{Csize_t}()
    checked(pmc, property, point, budget) do failure
        @foreign paralift_enclose(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            point::Ptr{paralift_point},
            of_all_states::Bool,
            budget::Ptr{paralift_budget},
            exact::Ref{Ptr{paralift_numbers}},
            ends::Ref{Ptr{Cdouble}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(exact[]), take_array(ends[], count[])
end

function evaluate_states(pmc, property, point, budget)
    values = Ref{Ptr{paralift_numbers}}()
    checked(pmc, property, point, budget) do failure
        @foreign paralift_evaluate_states(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            point::Ptr{paralift_point},
            budget::Ptr{paralift_budget},
            values::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(values[])
end

function evaluate_number(pmc, property, point, budget)
    value = Ref{Ptr{paralift_numbers}}()
    checked(pmc, property, point, budget) do failure
        @foreign paralift_evaluate_number(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            point::Ptr{paralift_point},
            budget::Ptr{paralift_budget},
            value::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(value[])
end

function scheduler_new(pmc, property, point, budget)
    scheduler = Ref{Ptr{paralift_scheduler}}()
    checked(pmc, property, point, budget) do failure
        @foreign paralift_scheduler_new(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            point::Ptr{paralift_point},
            budget::Ptr{paralift_budget},
            scheduler::Ref{Ptr{paralift_scheduler}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(scheduler[])
end

function scheduler_is_exact(scheduler)
    is_exact = Ref{Bool}()
    checked(scheduler) do failure
        @foreign paralift_scheduler_is_exact(
            scheduler::Ptr{paralift_scheduler},
            is_exact::Ref{Bool},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return is_exact[]
end

function scheduler_decisions(scheduler)
    states = Ref{Ptr{UInt32}}()
    steps = Ref{Ptr{Csize_t}}()
    choices = Ref{Ptr{Csize_t}}()
    count = Ref{Csize_t}()
    checked(scheduler) do failure
        @foreign paralift_scheduler_decisions(
            scheduler::Ptr{paralift_scheduler},
            states::Ref{Ptr{UInt32}},
            steps::Ref{Ptr{Csize_t}},
            choices::Ref{Ptr{Csize_t}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(states[], count[]), take_array(steps[], count[]), take_array(choices[], count[])
end

function scheduler_actions(scheduler)
    names = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(scheduler) do failure
        @foreign paralift_scheduler_actions(
            scheduler::Ptr{paralift_scheduler},
            names::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[])
end

function scheduler_successors(scheduler)
    row_starts = Ref{Ptr{Csize_t}}()
    decision_count = Ref{Csize_t}()
    targets = Ref{Ptr{UInt32}}()
    edge_count = Ref{Csize_t}()
    probabilities = Ref{Ptr{paralift_numbers}}()
    checked(scheduler) do failure
        @foreign paralift_scheduler_successors(
            scheduler::Ptr{paralift_scheduler},
            row_starts::Ref{Ptr{Csize_t}},
            decision_count::Ref{Csize_t},
            targets::Ref{Ptr{UInt32}},
            edge_count::Ref{Csize_t},
            probabilities::Ref{Ptr{paralift_numbers}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(row_starts[], decision_count[] + 1), take_array(targets[], edge_count[]), own(probabilities[])
end

function scheduler_to_csv(scheduler)
    text = Ref{Cstring}()
    checked(scheduler) do failure
        @foreign paralift_scheduler_to_csv(
            scheduler::Ptr{paralift_scheduler},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function scheduler_write_csv(scheduler, path)
    checked(scheduler) do failure
        @foreign paralift_scheduler_write_csv(
            scheduler::Ptr{paralift_scheduler},
            path::Cstring,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function function_new(pmc, property, options, budget)
    function_ = Ref{Ptr{paralift_function}}()
    checked(pmc, property, options, budget) do failure
        @foreign paralift_function_new(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            options::Ptr{paralift_options},
            budget::Ptr{paralift_budget},
            function_::Ref{Ptr{paralift_function}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(function_[])
end

function function_warnings(function_)
    warnings = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(function_) do failure
        @foreign paralift_function_warnings(
            function_::Ptr{paralift_function},
            warnings::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(warnings[], count[])
end

function function_code(function_, language)
    text = Ref{Cstring}()
    checked(function_) do failure
        @foreign paralift_function_code(
            function_::Ptr{paralift_function},
            to_constant(language, LANGUAGE)::Int32,
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function fraction_new(function_, budget)
    fraction = Ref{Ptr{paralift_fraction}}()
    checked(function_, budget) do failure
        @foreign paralift_fraction_new(
            function_::Ptr{paralift_function},
            budget::Ptr{paralift_budget},
            fraction::Ref{Ptr{paralift_fraction}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(fraction[])
end

function fraction_to_texts(fraction)
    numerator = Ref{Cstring}()
    denominator = Ref{Cstring}()
    checked(fraction) do failure
        @foreign paralift_fraction_to_texts(
            fraction::Ptr{paralift_fraction},
            numerator::Ref{Cstring},
            denominator::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(numerator[]), take_text(denominator[])
end

function fraction_terms(fraction)
    term_starts = Ref{Ptr{Csize_t}}()
    polynomial_count = Ref{Csize_t}()
    coefficients = Ref{Ptr{paralift_numbers}}()
    power_starts = Ref{Ptr{Csize_t}}()
    term_count = Ref{Csize_t}()
    parameters = Ref{Ptr{UInt32}}()
    exponents = Ref{Ptr{UInt32}}()
    power_count = Ref{Csize_t}()
    checked(fraction) do failure
        @foreign paralift_fraction_terms(
            fraction::Ptr{paralift_fraction},
            term_starts::Ref{Ptr{Csize_t}},
            polynomial_count::Ref{Csize_t},
            coefficients::Ref{Ptr{paralift_numbers}},
            power_starts::Ref{Ptr{Csize_t}},
            term_count::Ref{Csize_t},
            parameters::Ref{Ptr{UInt32}},
            exponents::Ref{Ptr{UInt32}},
            power_count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(term_starts[], polynomial_count[] + 1), own(coefficients[]), take_array(power_starts[], term_count[] + 1), take_array(parameters[], power_count[]), take_array(exponents[], power_count[])
end

function sweep_new(pmc, property, points, with_gradients, options, budget)
    sweep = Ref{Ptr{paralift_sweep}}()
    checked(pmc, property, points, options, budget) do failure
        @foreign paralift_sweep_new(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            points::Ptr{paralift_points},
            with_gradients::Bool,
            options::Ptr{paralift_options},
            budget::Ptr{paralift_budget},
            sweep::Ref{Ptr{paralift_sweep}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(sweep[])
end

function sweep_values(sweep)
    findings = Ref{Ptr{Int32}}()
    values = Ref{Ptr{Cdouble}}()
    lower = Ref{Ptr{Cdouble}}()
    upper = Ref{Ptr{Cdouble}}()
    count = Ref{Csize_t}()
    checked(sweep) do failure
        @foreign paralift_sweep_values(
            sweep::Ptr{paralift_sweep},
            findings::Ref{Ptr{Int32}},
            values::Ref{Ptr{Cdouble}},
            lower::Ref{Ptr{Cdouble}},
            upper::Ref{Ptr{Cdouble}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(findings[], count[]), take_array(values[], count[]), take_array(lower[], count[]), take_array(upper[], count[])
end

function sweep_gradients(sweep)
    gradients = Ref{Ptr{Cdouble}}()
    count = Ref{Csize_t}()
    checked(sweep) do failure
        @foreign paralift_sweep_gradients(
            sweep::Ptr{paralift_sweep},
            gradients::Ref{Ptr{Cdouble}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(gradients[], count[])
end

function sweep_review(sweep)
    excluded = Ref{Cstring}()
    warnings = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(sweep) do failure
        @foreign paralift_sweep_review(
            sweep::Ptr{paralift_sweep},
            excluded::Ref{Cstring},
            warnings::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(excluded[]), take_array(warnings[], count[])
end

function sweep_to_csv(sweep)
    text = Ref{Cstring}()
    checked(sweep) do failure
        @foreign paralift_sweep_to_csv(
            sweep::Ptr{paralift_sweep},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function sweep_plot(sweep, options)
    picture = Ref{Ptr{paralift_picture}}()
    checked(sweep, options) do failure
        @foreign paralift_sweep_plot(
            sweep::Ptr{paralift_sweep},
            options::Ptr{paralift_plot_options},
            picture::Ref{Ptr{paralift_picture}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(picture[])
end

function sweep_to_svg(sweep, options)
    text = Ref{Cstring}()
    checked(sweep, options) do failure
        @foreign paralift_sweep_to_svg(
            sweep::Ptr{paralift_sweep},
            options::Ptr{paralift_plot_options},
            text::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(text[])
end

function estimator_new(pmc, property, options, budget)
    estimator = Ref{Ptr{paralift_estimator}}()
    checked(pmc, property, options, budget) do failure
        @foreign paralift_estimator_new(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            options::Ptr{paralift_options},
            budget::Ptr{paralift_budget},
            estimator::Ref{Ptr{paralift_estimator}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(estimator[])
end

function estimator_warnings(estimator)
    warnings = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(estimator) do failure
        @foreign paralift_estimator_warnings(
            estimator::Ptr{paralift_estimator},
            warnings::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(warnings[], count[])
end

function estimator_estimate(estimator, box_count, ends, side, cuts, states, budget)
    estimates = Ref{Ptr{paralift_estimates}}()
    checked(estimator, budget) do failure
        @foreign paralift_estimator_estimate(
            estimator::Ptr{paralift_estimator},
            box_count::Csize_t,
            collect(Cdouble, ends)::Ptr{Cdouble},
            common_length(length(ends))::Csize_t,
            to_constant(side, SIDE)::Int32,
            cuts::Bool,
            states::Bool,
            budget::Ptr{paralift_budget},
            estimates::Ref{Ptr{paralift_estimates}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(estimates[])
end

function estimator_estimate_exact(estimator, box_count, ends, side, cuts, states, budget)
    estimates = Ref{Ptr{paralift_estimates}}()
    checked(estimator, ends, budget) do failure
        @foreign paralift_estimator_estimate_exact(
            estimator::Ptr{paralift_estimator},
            box_count::Csize_t,
            ends::Ptr{paralift_numbers},
            to_constant(side, SIDE)::Int32,
            cuts::Bool,
            states::Bool,
            budget::Ptr{paralift_budget},
            estimates::Ref{Ptr{paralift_estimates}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(estimates[])
end

function estimates_boxes(estimates)
    lower = Ref{Ptr{Cdouble}}()
    upper = Ref{Ptr{Cdouble}}()
    labels = Ref{Ptr{Int32}}()
    well_defined = Ref{Ptr{Bool}}()
    cuts = Ref{Ptr{UInt32}}()
    count = Ref{Csize_t}()
    checked(estimates) do failure
        @foreign paralift_estimates_boxes(
            estimates::Ptr{paralift_estimates},
            lower::Ref{Ptr{Cdouble}},
            upper::Ref{Ptr{Cdouble}},
            labels::Ref{Ptr{Int32}},
            well_defined::Ref{Ptr{Bool}},
            cuts::Ref{Ptr{UInt32}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(lower[], count[]), take_array(upper[], count[]), take_array(labels[], count[]), take_array(well_defined[], count[]), take_array(cuts[], count[])
end

function estimates_states(estimates)
    lower = Ref{Ptr{Cdouble}}()
    upper = Ref{Ptr{Cdouble}}()
    count = Ref{Csize_t}()
    checked(estimates) do failure
        @foreign paralift_estimates_states(
            estimates::Ptr{paralift_estimates},
            lower::Ref{Ptr{Cdouble}},
            upper::Ref{Ptr{Cdouble}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(lower[], count[]), take_array(upper[], count[])
end

function transform_options_new()
    options = Ref{Ptr{paralift_transform_options}}()
    checked() do failure
        @foreign paralift_transform_options_new(
            options::Ref{Ptr{paralift_transform_options}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(options[])
end

function transform_options_set_big_step(options, big_step)
    checked(options) do failure
        @foreign paralift_transform_options_set_big_step(
            options::Ptr{paralift_transform_options},
            to_constant(big_step, BIG_STEP)::Int32,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function transform_options_set_max_degree(options, max_degree)
    checked(options) do failure
        @foreign paralift_transform_options_set_max_degree(
            options::Ptr{paralift_transform_options},
            max_degree::UInt32,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function transform_options_set_max_terms(options, max_terms)
    checked(options) do failure
        @foreign paralift_transform_options_set_max_terms(
            options::Ptr{paralift_transform_options},
            max_terms::Csize_t,
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return nothing
end

function transform(pmc, property, transformation, options, budget)
    transformed = Ref{Ptr{paralift_transformed}}()
    checked(pmc, property, options, budget) do failure
        @foreign paralift_transform(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            to_constant(transformation, TRANSFORMATION)::Int32,
            options::Ptr{paralift_transform_options},
            budget::Ptr{paralift_budget},
            transformed::Ref{Ptr{paralift_transformed}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(transformed[])
end

function transformed_pmc(transformed)
    pmc = Ref{Ptr{paralift_pmc}}()
    checked(transformed) do failure
        @foreign paralift_transformed_pmc(
            transformed::Ptr{paralift_transformed},
            pmc::Ref{Ptr{paralift_pmc}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(pmc[])
end

function transformed_state_map(transformed)
    states = Ref{Ptr{UInt32}}()
    count = Ref{Csize_t}()
    checked(transformed) do failure
        @foreign paralift_transformed_state_map(
            transformed::Ptr{paralift_transformed},
            states::Ref{Ptr{UInt32}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(states[], count[])
end

function transformed_lost_constraints(transformed)
    constraints = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(transformed) do failure
        @foreign paralift_transformed_lost_constraints(
            transformed::Ptr{paralift_transformed},
            constraints::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(constraints[], count[])
end

function transformed_merged_parameters(transformed)
    names = Ref{Ptr{Cstring}}()
    definitions = Ref{Ptr{Cstring}}()
    count = Ref{Csize_t}()
    checked(transformed) do failure
        @foreign paralift_transformed_merged_parameters(
            transformed::Ptr{paralift_transformed},
            names::Ref{Ptr{Cstring}},
            definitions::Ref{Ptr{Cstring}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(names[], count[]), take_array(definitions[], count[])
end

function transformed_states(transformed)
    before = Ref{Csize_t}()
    after = Ref{Csize_t}()
    checked(transformed) do failure
        @foreign paralift_transformed_states(
            transformed::Ptr{paralift_transformed},
            before::Ref{Csize_t},
            after::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(before[]), Int(after[])
end

function transformed_transitions(transformed)
    before = Ref{Csize_t}()
    after = Ref{Csize_t}()
    checked(transformed) do failure
        @foreign paralift_transformed_transitions(
            transformed::Ptr{paralift_transformed},
            before::Ref{Csize_t},
            after::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(before[]), Int(after[])
end

function transformed_shortcuts(transformed)
    count = Ref{Csize_t}()
    checked(transformed) do failure
        @foreign paralift_transformed_shortcuts(
            transformed::Ptr{paralift_transformed},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(count[])
end

function transformed_groupings(transformed)
    count = Ref{Csize_t}()
    checked(transformed) do failure
        @foreign paralift_transformed_groupings(
            transformed::Ptr{paralift_transformed},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(count[])
end

function transformed_seconds(transformed)
    seconds = Ref{Cdouble}()
    checked(transformed) do failure
        @foreign paralift_transformed_seconds(
            transformed::Ptr{paralift_transformed},
            seconds::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return seconds[]
end

function transformed_origins(transformed)
    states = Ref{Ptr{UInt32}}()
    count = Ref{Csize_t}()
    checked(transformed) do failure
        @foreign paralift_transformed_origins(
            transformed::Ptr{paralift_transformed},
            states::Ref{Ptr{UInt32}},
            count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(states[], count[])
end

function transformed_lost_polynomials(transformed)
    demands = Ref{Ptr{Int32}}()
    count = Ref{Csize_t}()
    term_starts = Ref{Ptr{Csize_t}}()
    polynomial_count = Ref{Csize_t}()
    coefficients = Ref{Ptr{paralift_numbers}}()
    power_starts = Ref{Ptr{Csize_t}}()
    term_count = Ref{Csize_t}()
    parameters = Ref{Ptr{UInt32}}()
    exponents = Ref{Ptr{UInt32}}()
    power_count = Ref{Csize_t}()
    checked(transformed) do failure
        @foreign paralift_transformed_lost_polynomials(
            transformed::Ptr{paralift_transformed},
            demands::Ref{Ptr{Int32}},
            count::Ref{Csize_t},
            term_starts::Ref{Ptr{Csize_t}},
            polynomial_count::Ref{Csize_t},
            coefficients::Ref{Ptr{paralift_numbers}},
            power_starts::Ref{Ptr{Csize_t}},
            term_count::Ref{Csize_t},
            parameters::Ref{Ptr{UInt32}},
            exponents::Ref{Ptr{UInt32}},
            power_count::Ref{Csize_t},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_array(demands[], count[]), take_array(term_starts[], polynomial_count[] + 1), own(coefficients[]), take_array(power_starts[], term_count[] + 1), take_array(parameters[], power_count[]), take_array(exponents[], power_count[])
end

function session_write_certificate(session, path, budget)
    leaves = Ref{UInt64}()
    checked(session, budget) do failure
        @foreign paralift_session_write_certificate(
            session::Ptr{paralift_session},
            path::Cstring,
            budget::Ptr{paralift_budget},
            leaves::Ref{UInt64},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(leaves[])
end

function check_certificate(pmc, property, region, path, budget)
    check = Ref{Ptr{paralift_check}}()
    checked(pmc, property, region, budget) do failure
        @foreign paralift_check_certificate(
            pmc::Ptr{paralift_pmc},
            property::Ptr{paralift_property},
            region::Ptr{paralift_region},
            path::Cstring,
            budget::Ptr{paralift_budget},
            check::Ref{Ptr{paralift_check}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(check[])
end

function check_verdict(check)
    verdict = Ref{Int32}()
    checked(check) do failure
        @foreign paralift_check_verdict(
            check::Ptr{paralift_check},
            verdict::Ref{Int32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return get(VERDICT, verdict[], :other)
end

function check_leaves(check)
    leaves = Ref{UInt64}()
    checked(check) do failure
        @foreign paralift_check_leaves(
            check::Ptr{paralift_check},
            leaves::Ref{UInt64},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return Int(leaves[])
end

function check_reason(check)
    reason = Ref{Cstring}()
    checked(check) do failure
        @foreign paralift_check_reason(
            check::Ptr{paralift_check},
            reason::Ref{Cstring},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return take_text(reason[])
end

function check_proof(check)
    proof = Ref{Int32}()
    checked(check) do failure
        @foreign paralift_check_proof(
            check::Ptr{paralift_check},
            proof::Ref{Int32},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return get(PROOF, proof[], :other)
end

function check_bounds(check)
    has_bounds = Ref{Bool}()
    lower = Ref{Cdouble}()
    upper = Ref{Cdouble}()
    checked(check) do failure
        @foreign paralift_check_bounds(
            check::Ptr{paralift_check},
            has_bounds::Ref{Bool},
            lower::Ref{Cdouble},
            upper::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return has_bounds[], lower[], upper[]
end

function check_witness(check)
    witness = Ref{Ptr{paralift_point}}()
    checked(check) do failure
        @foreign paralift_check_witness(
            check::Ptr{paralift_check},
            witness::Ref{Ptr{paralift_point}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(witness[])
end

function check_shares(check)
    holds = Ref{Cdouble}()
    violated = Ref{Cdouble}()
    ill_defined = Ref{Cdouble}()
    unknown = Ref{Cdouble}()
    checked(check) do failure
        @foreign paralift_check_shares(
            check::Ptr{paralift_check},
            holds::Ref{Cdouble},
            violated::Ref{Cdouble},
            ill_defined::Ref{Cdouble},
            unknown::Ref{Cdouble},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return holds[], violated[], ill_defined[], unknown[]
end

function check_boxes(check)
    boxes = Ref{Ptr{paralift_boxes}}()
    checked(check) do failure
        @foreign paralift_check_boxes(
            check::Ptr{paralift_check},
            boxes::Ref{Ptr{paralift_boxes}},
            failure::Ref{Ptr{paralift_error}})::Int32
    end
    return own(boxes[])
end
