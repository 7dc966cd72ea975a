/**
 * Lives random stories through the billing rules, with no database, and holds each step to the laws and to a model. See
 * {@code docs/simulation.md}.
 *
 * <p>{@code Author} makes a story up, {@code World} plays it as the engine would, and {@code Life} has it watched.
 */
package dev.rondo.simulation;
