/**
 * A second opinion on what a story costs, written from {@code docs/amounts.md} and {@code docs/lifecycle.md}. It keeps
 * a rate for each second of service in floating point, and knows nothing of invoices, cards or credit. It shares no code
 * with the billing rules, which {@code ModelTest} holds it to.
 */
package dev.rondo.simulation.model;
