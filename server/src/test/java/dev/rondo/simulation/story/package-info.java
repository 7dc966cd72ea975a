/**
 * Stories: what a merchant, a customer and a gateway did, as plain data that can be printed, replayed and shrunk. Times
 * within a story are relative, so that it still makes sense with a move left out. Nothing here knows the billing rules.
 */
package dev.rondo.simulation.story;
