using System.Globalization;
using Dapper;
using Rewriter.Diagnostics;

namespace Rewriter.Service.State;

/// <summary>Brings a state to the newest schema. Version N is what the first N scripts in <c>Migrations/</c> make.</summary>
internal static class Migrator
{
    public static ImmutableArray<string> Scripts { get; } =
    [.. Embedded.Folder("Migrations").Values.Select(System.Text.Encoding.UTF8.GetString)];

    /// <summary>Runs the missing scripts in one transaction, so that one that fails leaves the state as it was.</summary>
    public static Task Apply(StateDatabase state, ImmutableArray<string> scripts) =>
        state.Write(async db =>
        {
            await db.ExecuteAsync("CREATE TABLE IF NOT EXISTS rewriter_settings (name text PRIMARY KEY, value text NOT NULL)");
            var version = int.Parse(await StoredSettings.Get(db, StoredSettings.SchemaVersion) ?? "0", CultureInfo.InvariantCulture);
            if (version > scripts.Length)
            {
                throw new RewriterException(
                    "state-too-new",
                    null,
                    $"The service's state has schema version {version}, and this Rewriter knows up to {scripts.Length}.",
                    "Run the newer Rewriter that wrote it, or restore a backup from before the upgrade."
                );
            }

            // Either way an id is never given twice, even after its row was deleted.
            var identity = state.IsShared ? "bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY" : "integer PRIMARY KEY AUTOINCREMENT";
            var now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds().ToString(CultureInfo.InvariantCulture);
            foreach (var script in scripts.Skip(version))
            {
                await db.ExecuteAsync(
                    script.Replace("{identity}", identity, StringComparison.Ordinal).Replace("{now}", now, StringComparison.Ordinal)
                );
            }

            await StoredSettings.Set(db, StoredSettings.SchemaVersion, scripts.Length.ToString(CultureInfo.InvariantCulture));
        });
}
