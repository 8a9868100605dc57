using System.Globalization;
using Rewriter.Diagnostics;
using Rewriter.Mappings;
using Rewriter.Trees;

namespace Rewriter.Publishing.Binding;

/// <summary>A parameter's value for one run.</summary>
/// <param name="Column">The parameter.</param>
/// <param name="Text">The value as a document shows it.</param>
internal sealed record ParameterValue(Column Column, string Text)
{
    private const string TimestampForm = "yyyy-MM-dd'T'HH:mm:ss.FFFFFF";

    private static readonly string[] TimestampForms = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFK"];

    /// <summary>The value of each parameter that is given or has a default, by name. It needs no database.</summary>
    /// <param name="mapping">Declares the parameters.</param>
    /// <param name="given">The operator's values; null if none is needed yet, and otherwise none may be missing.</param>
    public static Dictionary<string, ParameterValue> Of(Mapping mapping, IReadOnlyDictionary<string, string>? given)
    {
        var names = mapping.Parameters.Select(parameter => parameter.Name).ToList();
        if (given?.Keys.FirstOrDefault(name => !names.Contains(name)) is { } unknown)
        {
            throw new RewriterException(
                "unknown-parameter",
                null,
                $"The mapping declares no parameter \"{unknown}\".",
                Parameter.Suggest(unknown, names)
            );
        }

        var values = new Dictionary<string, ParameterValue>();
        for (var ordinal = 0; ordinal < names.Count; ordinal++)
        {
            var parameter = mapping.Parameters[ordinal];
            if ((given?.GetValueOrDefault(parameter.Name) ?? parameter.Default) is { } text)
            {
                values[parameter.Name] = new(
                    TreeBinder.ColumnOf(parameter, ordinal),
                    Canonical(parameter.Type, text) ?? throw Wrong(parameter, text)
                );
            }
            else if (given is not null)
            {
                throw Missing(parameter);
            }
        }

        return values;
    }

    public static RewriterException Missing(Parameter parameter) =>
        new(
            "missing-parameter",
            parameter.Place,
            $"The parameter \"{parameter.Name}\" has no value.",
            $"Add --param {parameter.Name}=…, or give it a \"default\"."
        );

    private static string? Canonical(ParameterType type, string text)
    {
        var (trimmed, invariant) = (text.Trim(), CultureInfo.InvariantCulture);
        return type switch
        {
            ParameterType.Integer => long.TryParse(trimmed, invariant, out var whole) ? whole.ToString(invariant) : null,
            ParameterType.Decimal => CanonicalDecimal(trimmed),
            ParameterType.Boolean => trimmed.ToUpperInvariant() switch
            {
                "TRUE" or "1" => "true",
                "FALSE" or "0" => "false",
                _ => null,
            },
            ParameterType.Date => DateOnly.TryParseExact(trimmed, "yyyy-MM-dd", invariant, DateTimeStyles.None, out _) ? trimmed : null,
            ParameterType.Timestamp => DateTime.TryParseExact(
                trimmed.Replace(' ', 'T'),
                TimestampForms,
                invariant,
                DateTimeStyles.AdjustToUniversal,
                out var moment
            )
                ? moment.ToString(TimestampForm, invariant)
                : null,
            _ => text.Contains('\0', StringComparison.Ordinal) ? null : text,
        };
    }

    // Digit by digit, since System.Decimal holds only 28 of them.
    private static string? CanonicalDecimal(string text)
    {
        var parts = (text is ['+' or '-', .. var unsigned] ? unsigned : text).Split('.');
        var digits = string.Concat(parts);
        if (parts.Length > 2 || digits.Length is 0 or > 300 || !digits.All(char.IsAsciiDigit))
        {
            return null;
        }

        var sign = text[0] == '-' && digits.Any(digit => digit != '0') ? "-" : "";
        return $"{sign}{parts[0].TrimStart('0').PadLeft(1, '0')}{(parts is [_, { Length: > 0 } fraction] ? $".{fraction}" : "")}";
    }

    private static RewriterException Wrong(Parameter parameter, string text) =>
        new(
            "bad-parameter",
            parameter.Place,
            $"\"{text}\" is no value for the parameter \"{parameter.Name}\".",
            parameter.Type switch
            {
                ParameterType.Integer => "Give a whole number, such as 42.",
                ParameterType.Decimal => "Give a number with a point, such as 12.50.",
                ParameterType.Boolean => "Give true or false.",
                ParameterType.Date => "Give a date such as 2027-01-31.",
                ParameterType.Timestamp => "Give a timestamp such as 2027-01-31T09:30:00.",
                _ => "Give text without a NUL character.",
            }
        );
}
