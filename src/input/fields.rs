//! Every field that a table or a shop's JSON can give, a row each. The roles of `--columns`, the messages,
//! the template's help and the table in `docs/tables.md` all come from these rows.

use super::decode::words::{Words, plain};
use crate::record::error::suggest;

/// What a table is a table of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Orders,
    /// The work: each job's or product's operations, as a rule with their times.
    Routings,
    /// The times of operations that the routings list without them.
    Times,
    Machines,
    Shifts,
    Downtime,
    Changeovers,
    /// Changeovers, from each row's name to each column's.
    Matrix,
    Unknown,
}

/// What a field's cells hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cells {
    Name,
    Number,
    /// A length of time.
    Length,
    /// A date, or a time since the plan's start.
    Instant,
    /// One of the words that the field knows.
    Word,
    Text,
}

pub(crate) struct Field {
    pub role: Role,
    /// As `--columns` has it.
    pub key: &'static str,
    pub cells: Cells,
    pub tables: &'static [Kind],
    /// Its keys in a shop's JSON, each after the object that has it.
    json: &'static str,
    pub about: &'static str,
    /// The sure headings, and those that count only without a sure one. `_` stands for a space.
    pub headings: [&'static str; 2],
}

/// A rule that real plants have and a plan cannot keep. Its headings are known only so that the question
/// about them can say so, and offer no role that would turn their meaning round.
pub(super) struct Lacking {
    rule: &'static str,
    json: &'static str,
    parts: Words,
    /// Where only a table lacks it, how a shop's JSON gives it.
    in_json: &'static [&'static str],
}

macro_rules! fields {
    ($($role:ident $key:literal $cells:ident [$($table:ident)*] $json:literal $about:literal $sure:literal $likely:literal;)*
     @lacking $($rule:literal $keys:literal $parts:literal $($in_json:literal)?;)*) => {
        /// What a column means.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Role { $($role),* }

        pub(crate) static FIELDS: &[Field] = &[$(Field {
            role: Role::$role, key: $key, cells: Cells::$cells, tables: &[$(Kind::$table),*],
            json: $json, about: $about, headings: [$sure, $likely],
        }),*];

        static LACKING: [Lacking; [$($rule),*].len()] = [$(Lacking { rule: $rule, json: $keys, parts: Words::new($parts), in_json: &[$($in_json)?] }),*];
    };
}

fields! {
    Job "job" Name [Orders Routings Times] "job.name" "The job's name. Without it, each product is one job."
        "job jobs" "work_order works_order production_order manufacturing_order shop_order wo auftrag fertigungsauftrag of tarefa tarea trabajo \
        commessa zlecenie заказ заказа 工单 订单 工件 orden_de_fabricación orden_de_trabajo ordem_de_produção ordre_de_fabrication werkorder \
        sales_order customer_order kundenauftrag pedido commande zamówienie lot batch";
    Product "product" Name [Orders Routings Times] "" "What is made. An order of several products is a job for each."
        "product part item products parts article sku"
        "produkt artikel teil produto producto artículo artigo produit prodotto articolo peça pièce pieza wyrób изделие деталь продукт 产品";
    Id "id" Name [Orders Routings Times Machines Shifts Downtime Changeovers] "" "A row's number, by which predecessors or times may name it."
        "id" "no nr num number row line index lp № 序号";
    Step "step" Name [Routings Times] "" "The operation's place in its job."
        "step sequence seq position pos order operation_order operation_sequence op_seq op_sequence routing_step reihenfolge ordem orden ordine ordre"
        "stage phase schritt folge étape etapa paso passo sequência secuencia sequenza fase stap volgorde krok kolejność шаг этап 顺序 步骤";
    Operation "operation" Name [Routings Times] "operation.name" "The operation's name or id. Without a step, it is that too."
        "operation task op operations" "activity process vorgang arbeitsgang avo operação operación operazione bewerking operacja операция операции 工序";
    Machine "machine" Name [Routings Times Machines Shifts Downtime Changeovers] "option.machine machine.name" "The machine, or a choice such as `M1, M2`."
        "machine resource machines" "eligible_machines compatible_machines possible_machines station workstation equipment poste maschine maschinen anlage ressource recurso máquina máquinas macchina maszyna stroj станок оборудование 机器 设备";
    Group "work_center" Name [Routings Times Machines Shifts Downtime Changeovers] "" "A group of machines, of which any one can do the step."
        "work_center machine_group work_centre resource_group"
        "work_centers work_centres wc machine_type arbeitsplatz maschinengruppe centro_de_trabalho centro_de_trabajo poste_de_charge poste_de_travail centro_di_lavoro werkplek gniazdo рабочий_центр 工作中心";
    Duration "duration" Length [Routings Times Changeovers] "option.duration" "How long the operation takes."
        "duration processing_time run_time durations processing_times process_time proc_time ptime operation_time machine_time machining_time"
        "time times dur length processing p run dauer zeit bearbeitungszeit bearbeitung laufzeit vorgabezeit maschinenzeit tempo tiempo tiempo_de_proceso tempo_de_processamento \
        temps duração duración durée durata duur tijd bewerkingstijd czas czas_trwania время длительность 时间 工时 加工时间 时长";
    PerPiece "per_piece" Length [Routings Times] "" "The time for one piece, or for as many as the heading says: `Run (min/100 pcs)`."
        "cycle_time unit_time piece_time stückzeit" "cycle takt_time smv te taktzeit zykluszeit tiempo_de_ciclo tempo_de_ciclo temps_de_cycle tempo_ciclo temps_unitaire cyclustijd czas_cyklu czas_jednostkowy штучное_время 单件工时";
    PerJob "per_job" Length [Routings Times] "" "The time for the whole job, whatever its quantity."
        "total_time total_duration total_run_time total_processing_time gesamtzeit gesamtdauer" "";
    Rate "rate" Length [Routings Times] "" "The pieces that are made in a unit of time: `Rate (pcs/h)`."
        "rate throughput output speed run_rate production_rate output_rate line_speed line_rate machine_speed"
        "capacity production performance leistung ausbringung durchsatz geschwindigkeit stückleistung stückzahl cadence débit vitesse cadencia velocidad ritmo tasa producción rendimiento \
        velocidade taxa produção produtividade velocità cadenza produzione resa snelheid productie wydajność производительность скорость выработка 产能 速度 产量 速率 生产速度";
    Unit "unit" Word [Orders Routings Times Changeovers] "" "The unit of this row's times, or of its quantity."
        "unit time_unit" "units uom unit_of_measure einheit zeiteinheit unidade unidad unité unità eenheid jednostka единица 单位";
    Basis "basis" Word [Routings Times] "" "What this row's time is for: `per piece`, `per lot` or `per 100`."
        "basis time_basis per base_quantity" "base base_qty bezug zeitbasis basismenge";
    Quantity "quantity" Number [Orders Routings] "" "The number of pieces."
        "quantity qty order_quantity order_qty lot_size"
        "pieces pcs count menge auftragsmenge stück stückzahl anzahl losgröße quantidade qtd qtde cantidad quantité qté quantità qtà aantal hoeveelheid ilość количество кол-во 数量";
    Setup "setup" Length [Routings Times Changeovers] "setup.time" "A time that is added to the operation's, or that of a changeover."
        "setup changeover setups setup_time changeover_time"
        "rüstzeit rüsten umrüstzeit preparação preparación tiempo_de_preparación réglage temps_de_réglage attrezzaggio omsteltijd insteltijd przezbrojenie переналадка наладка 准备时间 换型时间";
    Release "release" Instant [Orders Routings] "job.release operation.release" "The earliest start."
        "release earliest_start not_before release_date release_time"
        "ready ready_time ready_date available available_from arrival arrival_time r freigabe frühester_start liberação liberación";
    Due "due" Instant [Orders Routings] "job.due" "When the job should be finished."
        "due due_date due_time due_dates due_by"
        "deadline d delivery_date termin liefertermin lieferdatum fällig fälligkeit fälligkeitsdatum prazo entrega data_de_entrega fecha_de_entrega vencimiento échéance délai date_de_livraison \
        scadenza consegna data_di_consegna leverdatum termin_dostawy срок 交期 交货日期";
    Weight "weight" Number [Orders Routings] "job.weight" "How much the job's lateness counts. A greater weight counts more."
        "weight" "w penalty priority_weight gewichtung peso";
    After "predecessors" Text [Orders Routings] "job.after operation.after" "What must finish first: other jobs, or steps of this job."
        "predecessors depends_on predecessor" "pred preds after dependencies dependency precedence prerequisites vorgänger predecessoras predecessores predecesores prédécesseurs";
    Wait "wait" Length [Routings] "" "A least wait, whose cells show whether it comes before its step or after it."
        "wait wait_time waiting waiting_time" "delay wartezeit espera attente";
    WaitBefore "wait_before" Length [Routings] "operation.lag" "The least wait between the previous step and this one."
        "wait_before lag lag_time time_lag min_lag" "queue queue_time";
    WaitAfter "wait_after" Length [Routings] "" "The least wait between this step and the next."
        "wait_after cooling_time lag_after" "move_time transport_time transfer_time drying_time curing_time liegezeit";
    Worker "worker" Name [Routings Times Shifts Downtime] "option.worker worker.name" "A person or a tool that the operation also occupies. A list is a choice."
        "worker operator" "workers operators employee technician mitarbeiter bediener werker operador operario opérateur operatore medewerker pracownik оператор рабочий 操作员 \
        tool mould mold die forma пресс-форма fixture jig werkzeug vorrichtung molde herramienta ferramenta moule outil stampo attrezzo matrijs narzędzie оснастка 模具";
    Family "family" Name [Orders Routings] "job.family operation.family" "What changeovers go by, if that is not the product."
        "family setup_family product_family setup_group" "familie família famille famiglia";
    Pausable "pausable" Word [Routings] "operation.pausable" "Whether the operation may pause over closed time: yes or no."
        "pausable" "interruptible unterbrechbar";
    Fixed "fixed_start" Instant [Routings] "operation.start" "When the operation must start."
        "fixed_start" "";
    Count "count" Number [Machines] "" "How many identical machines the row stands for."
        "count quantity qty number_of_machines machine_count" "number units anzahl quantidade cantidad nombre quantité quantità aantal ilość liczba количество 数量 台数";
    Efficiency "efficiency" Number [Routings Times Machines] "" "The machine's speed: at 50%, a run takes twice as long. Setups stay as they are."
        "efficiency speed_factor efficiency_factor time_efficiency performance_factor"
        "performance oee productivity relative_speed effizienz leistungsgrad wirkungsgrad nutzungsgrad nutzgrad zeitgrad eficiencia rendimiento rendimento efficacité efficience rendement \
        efficienza efficiëntie efektywność sprawność wydajność эффективность кпд производительность 效率";
    Days "days" Instant [Shifts Downtime] "" "Days of the week, such as `Mon-Fri`, or one date."
        "days date day weekday weekdays" "working_days work_days day_of_week tag tage wochentag wochentage datum dias día fecha data jour jours giorno giorni dag dagen dzień dni день дни дата 星期 日期";
    Weekday "weekday" Word [Shifts Downtime] "" "A column for one day of the week, with yes or no, or with its hours: `6:00-14:00`. `Mon from` and `Mon to` are a pair."
        "" "";
    Break "break" Word [Shifts] "" "The hours of a break within this row's shift. `Break from` and `Break to` are a pair."
        "break lunch" "lunch_break pause mittagspause pausa descanso almuerzo intervalo pauze przerwa перерыв обед 休息 午休";
    From "from" Instant [Shifts Downtime Changeovers] "setup.from" "The start of a period, or what a changeover is from."
        "from start from_job from_product from_family previous previous_job start_time start_date"
        "begin beginn von de desde da dalle van od início début inizio начало с 开始 开始时间 从";
    To "to" Instant [Shifts Downtime Changeovers] "setup.to" "The end of a period, or what a changeover is to."
        "to end to_job to_product to_family next next_job end_time end_date"
        "until finish ende bis nach para até hasta a alle vers tot einde do fim fin fine koniec конец окончание по до 结束 结束时间 到 至";
    Label "label" Word [Shifts Downtime] "" "What a period is. Among shifts, `break` closes it, and `overtime` adds it to the others."
        "shift period type reason" "shift_name shift_type kind activity segment block slot cause event holiday schicht art typ abschnitt zeitraum grund turno tipo periodo tramo motivo équipe plage créneau motif \
        fascia ploeg dienst soort reden zmiana okres rodzaj смена тип период причина 班次 类型 时段 原因";
    Status "status" Word [Orders Routings Times Machines Shifts Downtime] "" "A word such as `open`. The command asks about any that may take the row out of the plan."
        "status state" "zustand estado situação situación statut état stato toestand stan статус состояние 状态";
    Active "active" Word [Orders Routings Times Machines Shifts Downtime] "" "Yes for a row that counts. The command asks about the others."
        "active enabled" "available working in_service aktiv verfügbar activo activa ativo actif attivo actief aktywny активен 启用";
    Done "done" Word [Orders Routings Times Machines Shifts Downtime] "" "Empty or no for a row that counts. The command asks about the others."
        "done hold cancelled on_hold canceled completed finished closed blocked inactive" "erledigt gesperrt storniert";
    Name "name" Text [Orders Routings Times Machines Shifts Downtime Changeovers] "" "The job's or the machine's name, or a second name beside that."
        "name" "nombre nome nom naam nazwa название наименование 名称";
    Remark "remark" Text [Orders Routings Times Machines Shifts Downtime Changeovers] "" "No rule: a customer, a description, a remark or a price. The plan carries it along."
        "" "";
    MachineTime "machine_time" Length [Routings Times] "" "The times on the machine that the heading names."
        "" "";
    Route "route" Name [] "" "The machine of the times beside it, as in `Machine 1, Time 1`."
        "" "";
    SetupMin "setup_min" Length [Changeovers] "" "The shortest setup, in the problem `resources`." "setup_min min_setup" "";
    SetupMax "setup_max" Length [Changeovers] "" "The longest setup, in that problem." "setup_max max_setup" "";
    ResourcesMin "resources_min" Number [Changeovers] "" "The fewest resources that such a setup uses." "resources_min min_resources" "";
    ResourcesMax "resources_max" Number [Changeovers] "" "The most resources that it uses." "resources_max max_resources" "";

    @lacking
    "priorities, which are not weights" "priority" "prio priorit priorid priory urgen rush rank dringlich приоритет 优先";
    "longest waits in a table, which only JSON can give" "" "max_wait maximum_wait max_lag max_delay max_queue wait_max no_wait longest_wait shelf_life max_warte maximale_warte max_liege espera_máx attente_max attesa_max"
        "a longest wait as `max_lag`, in the operation that waits";
    "hard limits on an end in a table, which only JSON can give" "" "latest_end latest_finish earliest_end earliest_finish"
        "`deadline` in a job or an operation, and `earliest_end` in a job";
    "holding a machine after the work in a table, which only JSON can give" "" "holds_machine blocking"
        "`blocking` in the operation that keeps its machine";
    "passing on part of a lot in a table, which only JSON can give" "" "transfer_batch transfer_lot transfer_q overlap send_ahead weitergabe"
        "`lots` in the operation that passes them on";
    "links between any two operations in a table, which only JSON can give" "" "successor nachfolger"
        "`after` in the later operation or job, and `links` at the top of the file";
    "crews, skills, or a second worker or tool" "crew" "crew team skill qualifi staff headcount manpower personnel setup_by setter mannschaft cuadrilla";
    "pools that operations share" "pools needs setup_needs attached" "pool pools";
    "materials or stock" "stocks takes gives" "component stock inventory bom bill_of_mat material_status material_avail komponent composant stückliste bestand lager estoque existencia voorraad magazyn склад 库存";
    "batches that run together" "batch size max_duration" "batch_cap batch_size batch_time chargengr";
    "a machine's present setup" "" "current_product current_family";
    "changeovers that are forbidden" "forbidden" "forbidden allowed permit verboten erlaubt prohib interdit";
    "costs" "cost" "cost costs kosten coste custos coût koszt стоимост 成本";
    "shifts that hold only between two dates" "" "valid_from valid_to valid_until gültig";
    "progress on the floor" "" "progress actual remaining fortschritt";
    "calendar weeks in place of dates" "" "calendar_week cw kw kalenderwoche week_no week_number iso_week due_week delivery_week lieferwoche";
    "scrap or yield" "" "scrap yield ausschuss";
}

impl Field {
    /// Its first heading, as a planner writes it.
    pub fn heading(&self) -> String {
        let first = self.headings[0].split(' ').next().unwrap_or_default().replace('_', " ");
        first.get(..1).map_or(String::new(), |initial| initial.to_uppercase() + &first[1..])
    }

    pub fn tables_in_words(&self) -> String {
        match self.tables.len() {
            7 => "any".to_owned(),
            6 if !self.tables.contains(&Kind::Changeovers) => "any but Changeovers".to_owned(),
            _ => Vec::from_iter(self.tables.iter().map(|kind| format!("{kind:?}"))).join(", "),
        }
    }
}

impl Lacking {
    /// What is said of a heading, a title or a key that speaks of it.
    pub fn says(&self) -> String {
        format!("is a rule that ateam lacks: {}", self.rule)
    }
}

impl Role {
    pub(crate) fn field(self) -> &'static Field {
        &FIELDS[self as usize]
    }

    pub(super) fn key(self) -> &'static str {
        self.field().key
    }

    /// Whether a table may have several columns of it.
    pub(super) fn is_shared(self) -> bool {
        use Role::*;
        matches!(self, Weekday | Break | Label | Status | Active | Done | Remark | MachineTime)
    }
}

/// The keys that such an object of a shop's JSON has for fields.
pub(super) fn json_keys(object: &str) -> impl Iterator<Item = &'static str> {
    let all = FIELDS.iter().flat_map(|field| field.json.split(' '));
    all.filter_map(move |key| key.strip_prefix(object)?.strip_prefix('.'))
}

/// The rule that a heading, a title or a JSON key speaks of, if a plan cannot keep it.
pub(super) fn lacking(name: &str) -> Option<&'static Lacking> {
    LACKING
        .iter()
        .find(|one| one.parts.is_within(name) || one.json.split_whitespace().any(|key| key == name))
}

/// How a shop's JSON gives the rule that a key speaks of, if the key is misspelt or out of place.
pub(super) fn in_json(key: &str) -> Option<&'static str> {
    let all = LACKING.iter().flat_map(|one| one.in_json.iter().map(move |&how| (one, how)));
    let mut all =
        all.filter(|(one, how)| one.parts.is_within(key) || how.contains(&format!("`{key}`")));
    all.next().map(|(_, how)| how)
}

/// Reads `ROLE=HEADING`.
pub(super) fn parse_column(text: &str) -> Result<(Role, String), String> {
    let (key, heading) =
        text.split_once('=').ok_or("write it as ROLE=HEADING, such as job=Order")?;
    let field = FIELDS.iter().find(|field| plain(field.key) == plain(key));
    let nearest = || suggest(key, FIELDS.iter().map(|field| field.key));
    Ok((
        field.ok_or_else(|| format!("unknown role `{key}`; {}", nearest()))?.role,
        heading.to_owned(),
    ))
}

/// The help of `--columns`.
pub(super) fn help() -> String {
    let roles = FIELDS.iter().map(|field| format!("\n  {:14} {}", field.key, field.about));
    "A table's columns, such as job=Order,duration=Hours. The roles are:".to_owned()
        + &roles.collect::<String>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_every_field_as_it_is_here() {
        let row = |field: &Field| {
            let sure = field.headings[0].split_whitespace().take(3).map(|it| it.replace('_', " "));
            let (headings, tables) = (Vec::from_iter(sure).join(", "), field.tables_in_words());
            format!("| `{}` | {headings} | {tables} | {} |\n", field.key, field.about)
        };
        let table: String = FIELDS.iter().filter(|it| !it.tables.is_empty()).map(row).collect();
        assert!(include_str!("../../docs/tables.md").contains(&table), "it should have:\n{table}");
    }
}
