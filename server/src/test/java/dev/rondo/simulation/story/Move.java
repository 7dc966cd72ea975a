package dev.rondo.simulation.story;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A command, and what the gateway says to the attempts that are under way after it.
 *
 * @param answers one for each attempt in turn. The last also goes for all further ones, and with none it pays.
 */
public record Move(Command command, List<Answer> answers) {
    public static Move of(Command command, Answer... answers) {
        return new Move(command, List.of(answers));
    }

    List<Move> plainer() {
        List<Move> moves = new ArrayList<>();
        plainer(answers).forEach(fewer -> moves.add(new Move(command, fewer)));
        command.plainer().forEach(plain -> moves.add(new Move(plain, answers)));
        return moves;
    }

    private static List<List<Answer>> plainer(List<Answer> answers) {
        return switch (answers.size()) {
            case 0 -> List.of();
            case 1 -> List.of(List.of());
            default -> List.of(List.of(), answers.subList(1, answers.size()), answers.subList(0, answers.size() - 1));
        };
    }

    private static String words(List<Answer> answers) {
        return answers.isEmpty()
                ? ""
                : answers.stream().map(Words::of).collect(Collectors.joining(", then ", "; the gateway ", ""));
    }

    @Override
    public String toString() {
        return command + words(answers);
    }
}
