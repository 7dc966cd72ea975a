package dev.rondo.web.kit.view;

import java.util.List;

/**
 * A line over time. Positions are percentages of the plot, from its top left.
 *
 * @param line the points of an SVG polyline
 * @param readings what shows under the pointer
 */
public record Chart(String description, String line, List<Mark> levels, List<Mark> dates, List<Mark> readings)
        implements Block {
    /** A label at a position. */
    public record Mark(String label, double x, double y) {}
}
